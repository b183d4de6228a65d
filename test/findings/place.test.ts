import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCode, shapeOf, textOf } from '../../src/findings/code.js';
import { locate, placeOf } from '../../src/findings/place.js';

/** Where lines of one text are in another. Without `quoted`, by their hashes alone. */
function track(before: string, [start, end = start]: number[], after: string, quoted = true) {
  const [code, span] = [readCode(before), { start, end }];
  return locate(readCode(after), { quote: quoted ? textOf(code, span) : '', place: placeOf(code, span) })?.start;
}

const fn = (name: string, ...lines: string[]) =>
  `function ${name}() {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;

describe('locate', () => {
  it.each([
    ['wrapped', "save(user, 'now');", 'save(\n    user,\n    "now",\n  )'],
    ['given arrow brackets', 'list.map(x => x.id);', 'list.map((x) => x.id);'],
    ['given a comment', 'save(user);', 'save(user); // for now'],
    ['given another comment', 'save(user); // for now', 'save(user); // until later'],
    ['wrapped in brackets', 'return a || b;', 'return (\n    a ||\n    b\n  );'],
    ['wrapped as Black does', 'if done and count:', 'if (\n    done\n    and count\n  ):'],
  ])('finds a line that was %s', (_, before, after) => {
    for (const quoted of [true, false]) expect(track(fn('f', before), [2], `\n${fn('f', after)}`, quoted)).toBe(3);
  });

  it.each([
    ['loses a short comment', ['share = a / b  # noqa'], ['share = a / b']],
    ['loses a directive', ['return a / b //nolint:gosec'], ['return a / b']],
    ['gains a comment inside', ['n = a.length;', 'return sum / n;'], ['n = a.length;', '// TODO', 'return sum / n;']],
    ['loses its wrapping', ['share = (', '  a / b', ')', 'use(share)'], ['share = a / b', 'use(share)']],
  ])('finds a quote that %s', (_, before, after) => {
    expect(track(fn('f', ...before), [2, before.length + 1], `\n${fn('f', ...after)}`)).toBe(3);
  });

  it('does not take a wrapped twin for a line that was mended', () => {
    const twin = fn('g', 'return (', '  a || b', ');');
    expect(track(fn('f', 'return a || b;') + twin, [2], fn('f', 'return a && b;') + twin)).toBeUndefined();
  });

  it('finds a line that a formatter joined to its neighbours', () => {
    expect(track(fn('f', 'save(', '  price * 100,', ');'), [3], fn('f', 'save(price * 100);'))).toBe(2);
  });

  it.each([
    ['save(user);', 'await save(user);'],
    ['return total;', 'return total + 1;'],
    ['let n = 1;', 'let n = 10;'],
    ["say('name');", 'say(`name`);'],
    ['save(user);', '// save(user);'],
    ['mid = a + b / 2', 'mid = (a + b) / 2'],
    ['mid = a + b', 'mid = (\n    a + b\n  ) / 2'],
    ['mid = total // count', 'mid = total // size'],
  ])('takes %j to be gone when it becomes %j', (before, after) => {
    for (const quoted of [true, false]) expect(track(fn('f', before), [2], fn('f', after), quoted)).toBeUndefined();
  });

  it('is not led astray by a copy of the function above it', () => {
    const body = ['open();', 'save(user);', 'close();'];
    expect(track(fn('f', ...body), [3], fn('copy', ...body) + fn('f', 'guard();', ...body))).toBe(9);
  });

  it('tells like lines in one function apart', () => {
    const before = fn('f', 'first();', 'save(user);', 'second();', 'save(user);', 'third();');
    const added = before.replace('first();', 'zeroth();\n  save(user);\n  first();');
    expect([3, 5].map((line) => track(before, [line], added))).toEqual([5, 7]);
    const mended = before.replace('save(user);', 'save(user, true);');
    expect([3, 5].map((line) => track(before, [line], mended))).toEqual([undefined, 5]);
  });

  it('keeps each of many like lines through moves, copies, fixes and a change of layout', () => {
    const edit = fc.record({ order: fc.nat(), fixed: fc.boolean(), guarded: fc.boolean(), copied: fc.boolean() });
    fc.assert(
      fc.property(fc.array(edit, { minLength: 2, maxLength: 7 }), fc.boolean(), fc.boolean(), (edits, tabs, quoted) => {
        const before = edits.map((_, index) => fn(`f${index}`, 'open();', 'save(user);', 'close();')).join('');
        const blocks = edits.map(({ order, fixed, guarded, copied }, index) => {
          const lines = [
            'open();',
            ...(guarded ? ['guard();'] : []),
            fixed ? 'save(user, true);' : 'save(user);',
            'close();',
          ];
          const copy = copied ? fn(`copy${index}`, 'open();', 'save(user);', 'close();') : '';
          return { order, text: copy + fn(`f${index}`, ...lines) };
        });
        const moved = blocks
          .sort((one, other) => one.order - other.order)
          .map(({ text }) => text)
          .join('\n');
        const after = tabs ? moved.replaceAll('  ', '\t') : moved;
        edits.forEach(({ fixed, guarded }, index) => {
          const heading = after.split('\n').indexOf(`function f${index}() {`) + 1;
          const line = track(before, [index * 5 + 3], after, quoted);
          if (!fixed) expect(line).toBe(heading + (guarded ? 3 : 2));
          // A line that goes from one function as it appears in a new one has moved. It is never taken for an old twin.
          else if (line !== undefined) expect(after.split('\n')[line - 3]).toMatch(/^function copy/);
        });
      }),
      { seed: 21, numRuns: 200 },
    );
  });

  it('finds any line of an unchanged file where it was, however repetitive the file', () => {
    const line = fc.constantFrom('a();', '  a();', '  b();', '    a();', 'if (x) {', '}', '');
    fc.assert(
      fc.property(fc.array(line, { minLength: 1, maxLength: 25 }), fc.nat(), fc.boolean(), (lines, pick, quoted) => {
        const index = pick % lines.length;
        fc.pre(/\w\(/.test(lines[index]));
        expect(track(lines.join('\n'), [index + 1], `\n${lines.join('\n')}`, quoted)).toBe(index + 2);
      }),
      { seed: 22, numRuns: 400 },
    );
  });
});

describe('shapeOf', () => {
  const shape = (text: string) => shapeOf(readCode(text), { start: 1, end: 99 });
  const text = 'def f(items):\n    for item in items:\n        use(item)\n        return 1\n';

  it('ignores blank lines and the kind of indentation, but not nesting', () => {
    expect(shape(`\n${text.replaceAll('    ', '\t')}`)).toBe(shape(text));
    expect(shape(text.replace('    return', 'return'))).not.toBe(shape(text));
  });
});
