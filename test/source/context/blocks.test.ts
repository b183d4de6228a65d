import fc from 'fast-check';
import { expect, test } from 'vitest';
import { namesUsed, wordsOf } from '../../../src/source/context/blocks.js';

const textOf = (maxLength) => fc.string({ unit: fc.constantFrom(...'ab1_$é. *'), maxLength });

test('searching for names finds what listing every word finds, for few names and for many', () => {
  const names = fc.array(textOf(3), { maxLength: 300, size: 'max' }).map((list) => new Set(list));
  const agrees = fc.property(fc.array(textOf(8)), names, (pieces, wanted) => {
    const text = pieces.join(' ');
    expect(namesUsed(text, wanted)).toEqual([...wordsOf(text)].filter((word) => wanted.has(word)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});

test('a name is not used by a longer word that holds it', () => {
  expect(namesUsed('refind(a1find, finder); save(); find()', new Set(['find', 'save', 'fin']))).toEqual([
    'save',
    'find',
  ]);
});
