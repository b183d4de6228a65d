import { expect, test } from 'vitest';
import { asking } from '../../src/engine/asking.js';
import { FIRST_ATTEMPT } from '../../src/engine/retry.js';
import { createModels } from '../../src/providers/catalog.js';
import { settingsFrom } from '../support/settings.js';

test.each(['claude-sonnet-5-5', 'gpt-6-luna'])('a long message waits for %s and is sent as it was priced', (id) => {
  const model = createModels(settingsFrom({}), {}).resolve(id);
  const prompt = { system: 'Read.', user: `\ufeff${'é😀\0\r\n'.repeat(1000)}\ud83d`, maxTokens: 100 };
  const item = { job: 'review', key: 'a', budget: 'b' };
  const want = asking(item, { ...prompt, model, label: 'a', read: String }).want(FIRST_ATTEMPT);
  expect(want.body()).toBe(model.encode(prompt).body);
  expect(want.bytes).toBe(Buffer.byteLength(want.body()));
});
