// What being a drop-in client costs by itself: the plain script behind the SDK's `create()` and its promise, in batches
// of the clients' size.
import { runBatches, sdk } from './by-hand.mjs';
import { batchSize, bodyOf, finish, indexes, vendor } from './work.mjs';

const client = new sdk.default({ openTelemetry: false });
const resource = vendor === 'openai' ? client.chat.completions : client.messages;
const pending = [];
const options = {};
const read = (_client, { answer }) => answer;
client.post = (_path, { body }) =>
  new sdk.APIPromise(client, new Promise((resolve) => pending.push({ body, resolve })), read);

function take(index, answer) {
  pending[index].resolve({ answer, options });
  pending[index] = undefined;
}

const answers = Promise.all(indexes.map((index) => resource.create(bodyOf(index))));
await runBatches(batchSize, (index) => pending[index].body, take);
finish(await answers);
