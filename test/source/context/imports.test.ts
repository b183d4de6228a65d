import { expect, test } from 'vitest';
import { importedSignatures } from '../../../src/source/context/imports.js';
import { project } from './project.js';

/** For the first of the files, without the heading. */
async function signatures(files: Parameters<typeof project>[0], shown?: string) {
  const { sources, file } = await project(files);
  const importer = await file(Object.keys(files)[0]);
  return (await importedSignatures(sources, importer, shown ?? importer.text)).split('\n').slice(1);
}

test('TypeScript: what is used, through aliases, index files and workspaces, without bodies', async () => {
  const files = {
    'src/a.ts': `import { rate as r, unused, type Cart } from './lib/index.js';
import Shop from '@/shop';
import * as maths from '@acme/maths';
import { z } from 'zod';
export const f = (cart: Cart) => new Shop(z).sell(r('de'), maths.half(2));`,
    'tsconfig.json': '{ // Aliases\n "compilerOptions": { "paths": { "@/*": ["./src/*"], } } }',
    'src/lib/index.ts': "export * from './rates.js';\nexport type { Cart } from './cart';",
    'src/lib/rates.ts': `export function rate(
  country: string, // Two letters
): { percent: number } {
  return body();
}
export function unused() {}`,
    'src/lib/cart.ts': 'export interface Cart {\n  items: string[];\n}\n',
    'src/shop.ts': `export default class Shop {
  constructor(name: string) {}
  async sell(count: number): Promise<void> {
    body();
  }
  close() {}
}`,
    'packages/maths/package.json': '{ "name": "@acme/maths" }',
    'packages/maths/src/index.ts': 'export const half = (value: number): number => value / 2;\nexport const other = 1;',
  };
  expect(await signatures(files)).toEqual([
    'src/lib/cart.ts:',
    ' interface Cart { items: string[]; }',
    'src/shop.ts:',
    ' default class Shop',
    '  constructor(name: string)',
    '  async sell(count: number): Promise<void>',
    'src/lib/rates.ts:',
    ' function rate(country: string): { percent: number }',
    'packages/maths/src/index.ts:',
    ' const half = (value: number): number =>',
  ]);
  expect(await signatures(files, '[lines 1-4 left out]\n5+|maths.half(2)')).toHaveLength(2);
});

test('CommonJS', async () => {
  expect(
    await signatures({
      'a.js': "const { add } = require('./b');\nconst c = require('./c');\nadd(c.take(1));",
      'b.js': 'function add(left, right) {\n  body();\n}\nmodule.exports = { add };',
      'c/index.js': 'exports.take = function (count) {\n  body();\n};',
    }),
  ).toEqual(['b.js:', ' function add(left, right)', 'c/index.js:', ' exports.take = function (count)']);
});

test('Python: relative and absolute imports, packages and submodules', async () => {
  expect(
    await signatures({
      'src/shop/a.py': `import os
from . import rates
from shop.cart import (
    Cart as Basket,
    unused,
)
Basket().add(rates.rate("de"), os.sep)`,
      'src/shop/__init__.py': '',
      'src/shop/rates.py': 'def rate(country: str,\n         low: bool = False) -> int | None:\n    body()\n',
      'src/shop/cart/__init__.py': 'from .model import Cart, unused\n',
      'src/shop/cart/model.py': `class Cart(Base):
    def __init__(self, owner):
        body()
    def add(self, item: str) -> None:
        body()
    def clear(self):
        body()
def unused(): pass
`,
    }),
  ).toEqual([
    'src/shop/cart/model.py:',
    ' class Cart(Base)',
    '  def __init__(self, owner)',
    '  def add(self, item: str) -> None',
    'src/shop/rates.py:',
    ' def rate(country: str, low: bool = False) -> int | None',
  ]);
});

test('Go: its own package and the others of its module', async () => {
  expect(
    await signatures({
      'cmd/a.go': `package main\n\nimport (\n\t"fmt"\n\t"example.com/shop/tax"\n)\n
func main() { fmt.Println(tax.New(limit).Rate("de")) }\n`,
      'go.mod': 'module example.com/shop\n',
      'cmd/b.go': 'package main\n\nconst (\n\tlimit = 3\n\tother = 4\n)\n',
      'tax/tax.go': `package tax\n\nfunc New(size int) *Table {\n\tbody()\n}\n
func (t *Table) Rate(country string) (int, error) {\n\tbody()\n}\n\nfunc Unused() {}\n`,
    }),
  ).toEqual([
    'cmd/b.go:',
    ' limit = 3',
    'tax/tax.go:',
    ' func New(size int) *Table',
    ' func (t *Table) Rate(country string) (int, error)',
  ]);
});

test('cycles, symlinks and paths outside the repository give nothing', async () => {
  expect(
    await signatures({
      'a.ts': "import { x } from './b';\nimport { y } from './link';\nimport { z } from '../../c';\nf(x, y, z);",
      'b.ts': "export * from './c';",
      'c.ts': "export * from './b';\nexport const y = 1;\nexport const z = 1;",
      'link.ts': { link: 'c.ts' },
    }),
  ).toEqual([]);
});

test('the block keeps to its cap, and what the changed lines use comes first', async () => {
  const names = Array.from({ length: 70 }, (_, at) => `step${at}`);
  const files = {
    'a.ts': `import { ${names.join(', ')} } from './b';`,
    'b.ts': names.map((name) => `export function ${name}(first: string, second: number): void {}\n`).join(''),
  };
  const lines = await signatures(
    files,
    names.map((name, at) => `${at + 1}${at === 69 ? '+' : ''}|${name}()`).join('\n'),
  );
  expect(lines[1]).toContain('step69');
  expect(lines.length).toBeGreaterThan(20);
  expect(lines.join('\n').length).toBeLessThanOrEqual(2000);
});
