import { OffpeakError } from '../basics/errors.js';
import { clip, oneLine } from '../basics/plain-text.js';
import { jobProblems, type Problem } from './job-rules.js';
import { type Config, configSchema } from './schema.js';

/** A config before it is checked. */
export interface ConfigSource {
  /** The file, as messages name it. */
  name: string;
  value: unknown;
  lineOf?(path: PropertyKey[]): number;
}

export function configError(name: string, line: number | undefined, message: string): OffpeakError {
  return new OffpeakError('bad-config', `${name}${line === undefined ? '' : `:${line}`}: ${message}`);
}

function keyName(path: PropertyKey[]): string {
  const parts = path.map((part) => (typeof part === 'number' ? `[${part}]` : `.${clip(oneLine(String(part)), 60)}`));
  return path.length === 0 ? 'The config' : `\`${parts.join('').slice(1)}\``;
}

/** Throws `bad-config` for the problem that comes first in the file. */
export function checkConfig({ name, value, lineOf }: ConfigSource): Config {
  const result = configSchema.safeParse(value);
  const problems: Problem[] = result.success ? jobProblems(result.data) : result.error.issues;
  if (result.success && problems.length === 0) return result.data;
  const located = problems.slice(0, 100).map((problem) => ({ ...problem, line: lineOf?.(problem.path) }));
  const first = located.reduce((best, problem) => ((problem.line ?? 0) < (best.line ?? 0) ? problem : best));
  throw configError(name, first.line, `${keyName(first.path)} ${first.message}`);
}
