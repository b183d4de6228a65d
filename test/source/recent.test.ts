import { expect, test } from 'vitest';
import { recentValues } from '../../src/source/syntax/recent.js';

test('a full memory forgets what was asked for longest ago, a tenth at a time', () => {
  const recent = recentValues<number>(20);
  const keys = Array.from({ length: 21 }, (_, index) => index);
  for (const key of keys) {
    recent.ensure(`${key}`, 1, () => key);
    recent.get('0');
  }
  expect(keys.filter((key) => recent.get(`${key}`) === undefined)).toEqual([1, 2, 3]);
});

test('a value is kept if it fits at all', () => {
  const recent = recentValues<string>(20);
  recent.ensure('small', 5, () => 'small');
  recent.ensure('large', 20, () => 'large');
  expect([recent.get('small'), recent.get('large')]).toEqual([undefined, 'large']);
  recent.ensure('huge', 21, () => 'huge');
  expect(recent.get('huge')).toBeUndefined();
});
