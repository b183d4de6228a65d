import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { anchor } from '../../src/findings/anchor.js';
import { readCode } from '../../src/findings/code.js';

const code = readCode(`export function mean(items) {
  const total = items.reduce((sum, item) => sum + item);
  if (!total) {
    return;
  }
  log('done');
  const subtotal = 10;
  log('done');
  return total / items.length;
}
`);

describe('anchor', () => {
  it.each([
    ['exact', 'const total = items.reduce((sum, item) => sum + item);', 2, 2],
    ['part of a line', 'items.reduce((sum, item)', 2, 2],
    ['other white space', 'const  total=items.reduce( (sum,item)=>\r\n\tsum+item )', 2, 2],
    ['a line number', '2|  const total = items.reduce(', 2, 2],
    ['a marked line number', '2+|  const total = items.reduce((sum, item) => sum + item);\n3|  if (!total) {', 2, 3],
    ['other styles of numbering', '  7: const subtotal = 10;\n> 8\t log("done")', 7, 8],
    ['a removed line in between', "7|  const subtotal = 10;\n-|gone();\n8+|  log('done');", 7, 8],
    ['a code fence', '```ts\nconst subtotal = 10;\n```', 7, 7],
    ['a diff mark', '+  const subtotal = 10;', 7, 7],
    ['closing brackets, which are left out', 'return total / items.length;\n}', 9, 9],
  ])('finds a quote with %s, whatever line the model gives', (_, quote, start, end) => {
    expect(anchor(code, quote, 40)).toEqual({ start, end });
  });

  it.each(['', ' \n', '}', '5|  }', 'return;', 'return;\n}', 'items', 'total = 10', 'subtotal = 1', 'eval(body)'])(
    'does not count %j',
    (quote) => expect(anchor(code, quote, 5)).toBeUndefined(),
  );

  it.each(['return;', '4+|    return;', 'return;\n}'])(
    "counts the keyword %j where the model's line agrees",
    (quote) => {
      expect(anchor(code, quote, 4)).toEqual({ start: 4, end: 4 });
    },
  );

  it("lets the model's line choose among equal matches", () => {
    const starts = [-3, 6, 8, 400].map((line) => anchor(code, "log('done');", line)?.start);
    expect(starts).toEqual([6, 6, 8, 8]);
  });

  it('cuts a very long quote', () => {
    const text = Array.from({ length: 40 }, (_, index) => `step(${index});`).join('\n');
    expect(anchor(readCode(text), text, 1)).toEqual({ start: 1, end: 12 });
  });

  it('finds any run of lines, however it is spaced or numbered', () => {
    const body = fc.array(fc.constantFrom('a', 'größe', '+', '(', ')', '"', '1', '|', '=>', '.', ';'), {
      maxLength: 6,
    });
    const space = fc.constantFrom(' ', '\t', '   ', '\u00a0');
    fc.assert(
      fc.property(
        fc.array(body, { minLength: 1, maxLength: 12 }),
        fc.nat(),
        fc.nat(2),
        space,
        fc.boolean(),
        fc.integer(),
        (bodies, from, extra, gap, numbered, line) => {
          const rows = bodies.map((tokens, index) => [`call${index}`, '(', ...tokens, 'end']);
          const start = (from % rows.length) + 1;
          const end = Math.min(start + extra, rows.length);
          const quoted = rows
            .slice(start - 1, end)
            .map((row, index) => (numbered ? `${start + index}+|` : '') + row.join(gap));
          const file = readCode(rows.map((row) => `  ${row.join(' ')}`).join('\n'));
          expect(anchor(file, quoted.join('\n'), line)).toEqual({ start, end });
        },
      ),
      { seed: 11, numRuns: 400 },
    );
  });

  it('gives lines of the file, or nothing, for any text at all', () => {
    const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '|', '1', '}', '`', '+', ';', '\ud83d') });
    fc.assert(
      fc.property(text, text, (file, quote) => {
        const { start = 1, end = 1 } = anchor(readCode(file), quote, 1) ?? {};
        expect(start >= 1 && start <= end && end <= file.split('\n').length).toBe(true);
      }),
      { seed: 12, numRuns: 1000 },
    );
  });
});
