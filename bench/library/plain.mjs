// The yardstick: a plain script on the SDK, in as few batches as it may.
import { runBatches } from './by-hand.mjs';
import { bodyOf, finish, vendor } from './work.mjs';

const answers = [];
await runBatches(vendor === 'openai' ? 50_000 : 100_000, bodyOf, (index, answer) => {
  answers[index] = answer;
});
finish(answers);
