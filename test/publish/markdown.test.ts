import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { markedId } from '../../src/findings/marker.js';
import { bodyOf, partsOf } from '../../src/publish/issues/stamp.js';
import { draftOf } from '../../src/publish/issues/wording.js';
import { lineLink } from '../../src/publish/links.js';
import {
  BODY_LIMIT,
  blockText,
  codeBlock,
  inlineCode,
  inlineText,
  table,
  titleText,
} from '../../src/publish/markdown.js';
import { COMMIT, finding } from './samples.js';

const parser = MarkdownIt({ html: true });
const HOME = 'http://github.localhost/acme/app';
const PIECES = [
  ...'`\\|[]()<>!*_~#@&$-=+:\n\r\t ',
  ...[
    '``',
    '```',
    '~~~',
    '\n```\n',
    '\n\n',
    '\n    ',
    '\n- ',
    '\n1. ',
    '\u2028',
    '\u202e',
    '\u001b[31m',
    '\ud83d',
    'a',
    '1',
  ],
  ...['@octocat', '&#64;', '&commat;', 'fixes #1', 'GH-1', 'http://a.localhost', 'www.a.localhost', '[a]: b', '[^1]'],
  ...['![x](y)', '<img src=x>', '<!--', '-->', '</details>', '```mermaid\n', '[!NOTE]', '<!-- offpeak:begin -->'],
  `<!-- offpeak:end fixed 00000000 00000000 ${'0'.repeat(16)} -->`,
  '<!-- offpeak:finding 00000000 e30= -->',
];
const words = fc.array(fc.constantFrom(...PIECES), { maxLength: 25, size: 'max' }).map((pieces) => pieces.join(''));
const check = (property) => fc.assert(property, { seed: 1, numRuns: 500 });

/** What GitHub links in text, once it has undone the escapes. */
const LINKED = /@\w|#\d|gh-\d|:\/\/|www\./i;
const INERT =
  /^(?:inline|text|softbreak|code_inline|code_block|fence|(?:paragraph|bullet_list|ordered_list|list_item)_(?:open|close))$/;

const tokensOf = (markdown: string) =>
  parser.parse(markdown, {}).flatMap((token) => [token, ...(token.children ?? [])]);
const contentsOf = (markdown: string, type: string) =>
  tokensOf(markdown)
    .filter((token) => token.type === type)
    .map(({ content }) => content);

test.each([inlineText, blockText, inlineCode, codeBlock])(
  '%o leaves words inert, and swallows nothing after them',
  (render) => {
    check(
      fc.property(words, (text) => {
        const markdown = `${render(text)}\n\nEnd`;
        const tokens = tokensOf(markdown);
        expect(tokens.map(({ type }) => type).filter((type) => !INERT.test(type))).toEqual([]);
        expect(contentsOf(markdown, 'text').join('\n')).not.toMatch(LINKED);
        expect(contentsOf(markdown, 'text').at(-1)).toBe('End');
        expect(tokens.map(({ info }) => info)).not.toContain('mermaid');
        expect(markdown.isWellFormed()).toBe(true);
        expect(markdown).not.toMatch(/[^\P{Cc}\n\t]|\u202e/u);
      }),
    );
  },
);

test('a title is one short line that links nothing', () => {
  check(
    fc.property(words, (text) => {
      const title = titleText(text.repeat(20));
      expect(title).not.toMatch(LINKED);
      expect(title).toMatch(/^.{0,250}$/);
    }),
  );
});

test('words and paths stay in their cells, and a path leads only to itself', () => {
  check(
    fc.property(words, words, (text, name) => {
      const path = `a${name}`;
      const row = [inlineText(text), lineLink({ path, line: 1, commit: COMMIT }, HOME), 'End'];
      const tokens = tokensOf(table(['A', 'B', 'C'], [row]));
      expect(tokens.findLast(({ type }) => type === 'text').content).toBe('End');
      expect(tokens.filter(({ type }) => /html|image/.test(type))).toEqual([]);
      const links = tokens
        .filter(({ type }) => type === 'link_open')
        .map((link) => decodeURIComponent(link.attrGet('href')));
      expect(links).toEqual([`${HOME}/blob/${COMMIT}/${path.toWellFormed()}#L1`]);
    }),
  );
});

test('ordinary words read as they were written', () => {
  const text = 'Use `a || b` on snake_case_name when x < y & *p is [0], costing $5.';
  expect(parser.renderInline(inlineText(text))).toBe(
    'Use <code>a || b</code> on snake_case_name when x &lt; y &amp; *p is [0], costing $5.',
  );
  expect(contentsOf(blockText('Try:\n```ts\nif (a) {\n  b();\n}\n```'), 'fence')).toEqual(['if (a) {\n  b();\n}\n']);
});

test('an issue fits, and its own marker and stamp are read back, whatever it quotes', () => {
  fc.assert(
    fc.property(words, fc.constantFrom(1, 1, 3000), (piece, times) => {
      const text = piece.repeat(times);
      const fields = { title: text, quote: text, explanation: text, fix: text, verification: text };
      const reported = finding('users', { ...fields, path: `a${text.slice(0, 1300)}` });
      const { title, content, stamp } = draftOf(reported, { home: HOME, stateName: 'web' });
      const body = bodyOf(content, stamp);
      expect(title.length).toBeLessThanOrEqual(256);
      expect(partsOf(body)).toEqual({ above: '', content, stamp, below: '' });
      expect(markedId(body)).toBe(reported.id);
      const notes = { above: text.repeat(9), content: '', below: text.repeat(9) };
      expect(bodyOf(content, stamp, notes).length).toBeLessThanOrEqual(BODY_LIMIT);
    }),
    { seed: 1, numRuns: 60 },
  );
});
