// The same work through the batch clients, with state saved.
import { batchSize, bodyOf, finish, indexes, vendor } from './work.mjs';

const options = { batchSize, stateDir: 'state', batchWindowSeconds: 0.1, pollIntervalSeconds: 0.1 };
const { BatchOpenAI, BatchAnthropic } = await import(`offpeak/${vendor}`);
const client = new (BatchOpenAI ?? BatchAnthropic)(options);
const resource = vendor === 'openai' ? client.chat.completions : client.messages;

finish(await Promise.all(indexes.map((index) => resource.create(bodyOf(index)))));
await client.close();
