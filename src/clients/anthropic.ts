export { BatchAnthropic, type BatchAnthropicOptions } from './anthropic/client.js';
export type { BatchEvent, BatchUsage } from './events.js';
export type { BatchOptions, BatchPrice } from './options.js';
