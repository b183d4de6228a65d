import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createModels } from '../../src/providers/catalog.js';
import { KNOWN_MODELS, PRICES_DATE } from '../../src/providers/known-models.js';
import { settingsFrom } from '../support/settings.js';

const page = readFileSync(new URL('../../docs/providers.md', import.meta.url), 'utf8');

test("the manual's prices are the catalog's", () => {
  const figure = (dollars?: number) => (dollars === undefined ? '' : Number(dollars.toFixed(6)));
  const rows = Object.entries({ ...KNOWN_MODELS.anthropic, ...KNOWN_MODELS.openai }).flatMap(([id, { price }]) =>
    price
      ? `| \`${id}\` | ${[price.input, price.output, price.cacheRead, price.cacheWrite].map(figure).join(' | ')} |`
      : [],
  );
  expect(page.match(/^\| `[\w.-]+` \| \d.*$/gm)).toEqual(rows);
  expect(page).toContain(`as of ${PRICES_DATE}`);
});

test("every model in the manual's examples can be used", () => {
  const ids = [...page.matchAll(/```yaml\n(.*?)```/gs)].flatMap(([, yaml]) => {
    const settings = settingsFrom(parse(yaml));
    return [...settings.models.keys()].map((name) => createModels(settings, {}).resolve(name).id);
  });
  expect(ids).toHaveLength(5);
});
