export type { BatchEvent, BatchUsage } from './events.js';
export { BatchOpenAI, type BatchOpenAIOptions } from './openai/client.js';
export { BatchCollector, type BatchCollectorOptions, type WithCustomId } from './openai/collector.js';
export { BatchResults } from './openai/results.js';
export type { BatchOptions, BatchPrice } from './options.js';
