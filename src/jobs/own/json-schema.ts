import type { ErrorObject, ValidateFunction } from 'ajv';
import { messageOf } from '../../basics/errors.js';
import { isObject, type JsonObject } from '../../basics/json.js';
import type { OwnJobSettings } from '../../config/settings.js';
import type { Model } from '../../engine/model.js';
import { type AnswerFormat, checkedFormat, misfit, PLAIN_TEXT, type Problem } from './answer-format.js';
import { slipIn } from './schema-slips.js';
import { badJob } from './work.js';

/** Text, or JSON that is checked against the job's own `schema`, whatever part of it the provider enforces. */
export async function formatOf(settings: OwnJobSettings, model: Model): Promise<AnswerFormat> {
  const { schema } = settings;
  if (!schema) return PLAIN_TEXT;
  const slip = slipIn(schema);
  if (slip) throw badJob(settings, slip);
  const validate = await compile(schema).catch((error: unknown) => {
    throw badJob(settings, `its "schema" is not valid JSON Schema: ${messageOf(error)}.`);
  });
  return checkedFormat(schema, model, (value) => {
    if (validate(value)) return value;
    throw misfit((validate.errors ?? []).map(problemOf));
  });
}

/** The output's columns for an answer, even when no row has one. */
export function fieldsOf({ schema }: OwnJobSettings): string[] {
  if (isObject(schema?.properties)) return Object.keys(schema.properties);
  return schema?.type === 'object' || schema?.$ref || schema?.allOf ? [] : ['answer'];
}

async function compile({ $schema, ...schema }: JsonObject): Promise<ValidateFunction> {
  if (!['type', 'properties', 'enum', 'const', '$ref', 'anyOf', 'oneOf', 'allOf'].some((key) => key in schema)) {
    throw new Error('it has no "type". Write it as { type: object, properties: { name: { type: string } } }');
  }
  const isOlderDraft = /draft-0/.test(String($schema));
  const Validator = isOlderDraft
    ? (await import('ajv')).default.Ajv
    : (await import('ajv/dist/2020.js')).default.Ajv2020;
  const ajv = new Validator({ strict: false, allErrors: true, ownProperties: true, logger: false });
  (await import('ajv-formats')).default.default(ajv);
  return ajv.compile({ ...schema, $async: false });
}

function problemOf({ instancePath, message = 'is wrong' }: ErrorObject): Problem {
  return { path: instancePath.split('/').slice(1), message };
}
