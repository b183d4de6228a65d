// `npm run generate` writes these files again.
import { expect, test } from 'vitest';
import { actionManifest } from '../../scripts/reference/action-manifest.js';
import { configJsonSchema } from '../../scripts/reference/config-schema.js';
import { referencePage } from '../../scripts/reference/page.js';

test.each([
  ['action.yml', actionManifest],
  ['schemas/config.json', configJsonSchema],
  ['docs/reference.md', referencePage],
])('%s agrees with the definitions of inputs, outputs and keys', async (path, generate) => {
  await expect(generate()).toMatchFileSnapshot(`../../${path}`);
});
