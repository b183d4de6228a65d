import { parseJson } from '../../basics/json.js';

/** A member of an object or an array (whose key is `''`), with the line that it begins on. */
export interface Step {
  key: string;
  line: number;
}

const TOKEN = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[{}[\],\n]/g;

/**
 * Calls `visit` with each string value of a JSON text and the way to it. Unlike `JSON.parse`, this knows lines,
 * builds nothing for a lock file of many megabytes, and reads what it can of a damaged file.
 */
export function visitStrings(text: string, visit: (way: readonly Step[], value: string, line: number) => void): void {
  const way: (Step & { isObject: boolean; wantsKey: boolean })[] = [];
  let line = 1;
  for (const [token] of text.matchAll(TOKEN)) {
    const step = way.at(-1);
    if (token === '\n') line++;
    else if (token === '{' || token === '[')
      way.push({ key: '', line, isObject: token === '{', wantsKey: token === '{' });
    else if (token === '}' || token === ']') way.pop();
    else if (!step) continue;
    else if (token === ',') step.wantsKey = step.isObject;
    else if (step.wantsKey) Object.assign(step, { key: unquoted(token), line, wantsKey: false });
    else visit(way, unquoted(token), line);
  }
}

function unquoted(token: string): string {
  return token.includes('\\') ? String(parseJson(token) ?? token) : token.slice(1, -1);
}
