import { expect, test } from 'vitest';
import { utf8Pieces } from '../../src/basics/utf8-pieces.js';

test('the pieces add up to the texts, whatever their widths and lengths', () => {
  const texts = ['', 'a', '€'.repeat(87_381), '😀'.repeat(200_000), ...Array(300).fill('é€😀'.repeat(333)), 'z'];
  const pieces = Array.from(utf8Pieces(texts), (piece) => piece.toString());
  expect(pieces.join('') === texts.join('')).toBe(true);
  expect(pieces.length).toBeLessThan(10);
});
