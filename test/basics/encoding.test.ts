import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText, encodeText } from '../../src/basics/encoding.js';

const TEXT = 'const word = "größer € 日本 😀";\r\nnext();\r';

test.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
  '%s, with and without a mark',
  async (encoding) => {
    const marked = await encodeText(`\ufeff${TEXT}`, encoding);
    expect(await decodeText(marked, 'windows-1252')).toEqual({ text: TEXT, encoding, bom: true, guessed: false });
    const plain = await encodeText(TEXT, encoding);
    expect(await decodeText(plain)).toEqual({ text: TEXT, encoding, bom: false, guessed: encoding !== 'utf-8' });
  },
);

test.each([
  'é',
  'def word():\n    return "déjà vu"\n',
  'price = "5 €" # “quoted” – it’s …\n',
  'name,city\nJürgen,Köln\nSøren,Århus\nJosé,São Paulo\n',
  '// Größe ändern, äöüß\n',
  '# informação, ¿señor?\n',
  '/* © 2020 ±5 °C ½ */',
  "// L'élève a déjà été reçu à l'école, où il étudie le français dès la rentrée.\n".repeat(5),
  '// Blåbærsyltetøy på brødskiver er også godt når været er dårlig på øya.\n'.repeat(5),
])('Western text is Windows-1252: %j', async (text) => {
  expect(await decodeText(await encodeText(text, 'windows-1252'))).toMatchObject({ text, encoding: 'windows-1252' });
});

test.each([
  ['windows-1251', 'Эта функция возвращает список пользователей, которые не вошли в систему'],
  ['koi8-r', 'Эта функция возвращает список пользователей, которые не вошли в систему'],
  ['windows-1253', 'Αυτή η συνάρτηση επιστρέφει τη λίστα των χρηστών που δεν έχουν συνδεθεί'],
  ['shift_jis', 'この関数はログインしていないユーザーの一覧を返します'],
  ['euc-jp', 'この関数はログインしていないユーザーの一覧を返します'],
  ['euc-kr', '이 함수는 로그인하지 않은 사용자의 목록을 반환합니다'],
  ['gbk', '这个函数返回所有没有登录的用户的列表，如果没有就返回空'],
  ['big5', '這個函數會傳回所有沒有登入的使用者的列表，如果沒有就是空的'],
  [
    'windows-1250',
    'Ta funkcja zwraca listę użytkowników, którzy się nie zalogowali, ponieważ hasło było błędne. Jeśli nie ma żadnych użytkowników, zwraca pustą listę i kończy działanie, nie zgłaszając błędów',
  ],
])('a comment in %s is read', async (encoding, comment) => {
  const text = `// ${comment}\n${'export const value = compute(input);\n'.repeat(50)}`;
  expect((await decodeText(await encodeText(text, encoding))).text).toBe(text);
});

test('one stray byte does not garble UTF-8, and one control character does not make text binary', async () => {
  expect((await decodeText(Buffer.concat([Buffer.from('größer '), Buffer.from([0xe9])]))).text).toBe('größer \ufffd');
  expect((await decodeText(Buffer.from("const separator = '\0';\n"))).encoding).toBe('utf-8');
  expect((await decodeText(Buffer.alloc(0))).text).toBe('');
});

test('binary data is not text', async () => {
  for (const bytes of [
    Buffer.alloc(100),
    Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'),
    Buffer.from('0100020003000400', 'hex'),
  ]) {
    expect(await decodeText(bytes)).toBeUndefined();
  }
});

test('a stated encoding is obeyed, and an unknown one refused', async () => {
  expect(await decodeText(Buffer.from([0xb3]), 'Windows-1250')).toMatchObject({ text: 'ł', guessed: false });
  await expect(decodeText(Buffer.from('a'), 'klingon')).rejects.toMatchObject({ code: 'bad-config' });
});

test('no bytes make it throw', async () => {
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 60 }), async (bytes) => {
    expect((await decodeText(bytes))?.text.length ?? 0).toBeLessThanOrEqual(bytes.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
