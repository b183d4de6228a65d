// `npm run generate` writes these files again.
import { expect, test } from 'vitest';
import { actionManifest } from '../../scripts/reference/action-manifest.js';

test('action.yml agrees with the definitions of inputs and outputs', async () => {
  await expect(actionManifest()).toMatchFileSnapshot('../../action.yml');
});
