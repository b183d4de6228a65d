import * as z from 'zod';
import { configSchema } from '../../src/config/schema.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** The config's keys as they are defined. */
export function configKeys(): JsonSchema {
  return z.toJSONSchema(configSchema, { io: 'input', unrepresentable: 'any', target: 'draft-7' });
}

/** The text of schemas/config.json. It also takes the short forms that the config's reader takes. */
export function configJsonSchema(): string {
  const { $schema, properties = {}, ...root } = configKeys();
  const { description: aboutJobs, ...jobs } = properties.jobs as JsonSchema;
  const { description: aboutNotify, ...notify } = properties.notify as JsonSchema;
  const names = [{ type: 'string' }, { type: 'array', items: { type: 'string' } }];
  const schema = {
    $schema,
    title: 'Offpeak config',
    ...root,
    properties: {
      ...properties,
      jobs: { description: aboutJobs, anyOf: [jobs, ...names] },
      notify: { description: aboutNotify, anyOf: [notify, notify.items] },
    },
  };
  // A mapping may be left empty, as in `review:`.
  const loosen = (key: string, value: unknown): unknown =>
    key === 'type' && value === 'object' ? [value, 'null'] : value;
  return `${JSON.stringify(schema, loosen, 2)}\n`;
}
