// The engine wants a line's usage and the program its answer. Parsing it once for both saves a tenth of the work.
import { parseJson } from '../basics/json.js';
import type { Result } from '../engine/provider.js';
import type { LineReader } from '../providers/batch-file.js';
import { type Fields, fieldsOf } from '../providers/wire.js';

type ParsedResult = Result & { parsed?: unknown };

export function keepingParsed(read: (line: string, parsed: unknown) => Result | undefined): LineReader {
  return (line): ParsedResult | undefined => {
    const parsed = parseJson(line);
    const result = read(line, parsed);
    return result && { id: result.id, reply: result.reply, usage: result.usage, line, parsed };
  };
}

export function fieldsOfLine({ line, parsed = parseJson(line) }: ParsedResult): Fields {
  return fieldsOf(parsed);
}
