import { expect, test } from 'vitest';
import { writeJson } from '../../src/cli/terminal.js';

test('JSON that is written in slices is the same as if written whole', () => {
  const long = Array.from({ length: 2001 }, (_, id) => ({ id, tags: ['a'] }));
  const value = { status: 'planned', long, none: [], absent: undefined, short: ['x'], cost: { expected: 1 } };
  const pieces: string[] = [];
  writeJson({ write: (text) => void pieces.push(text) }, value);
  expect(pieces.join('')).toBe(`${JSON.stringify(value, null, 2)}\n`);
});
