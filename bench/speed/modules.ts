// TypeScript modules of 5 to 7 KB that import each other, the same on every machine.
const NOUNS =
  'account address basket booking carrier coupon customer delivery invoice ledger member order parcel payment product receipt refund session supplier voucher'.split(
    ' ',
  );
const VERBS = 'approve archive cancel export merge publish reconcile renew schedule settle'.split(' ');
const FOLDER_SIZE = NOUNS.length;

const capital = (word: string): string => word.replace(/^./, (letter) => letter.toUpperCase());
const nounOf = (index: number): string => NOUNS[index % FOLDER_SIZE] ?? '';
const typeOf = (index: number): string => `${capital(nounOf(index))}${Math.floor(index / FOLDER_SIZE)}`;

export function pathOf(index: number): string {
  const folder = Math.floor(index / FOLDER_SIZE);
  return `src/area${Math.floor(folder / 25)}/feature${folder}/${nounOf(index)}.ts`;
}

function randomFrom(seed: number): (below: number) => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = Math.imul(state, 1664525) + 1013904223;
    return Math.floor(((state >>> 0) / 2 ** 32) * below);
  };
}

function opening(type: string, limit: number): string {
  return `export interface ${type} {
  id: string;
  status: 'draft' | 'open' | 'closed';
  lines: { sku: string; quantity: number; cents: number }[];
  updatedAt: Date;
}

const PAGE_SIZE = ${limit};

export class ${type}Store {
  private readonly cache = new Map<string, ${type}>();

  constructor(private readonly baseUrl: string, private readonly token: string) {}

  async find(id: string, signal?: AbortSignal): Promise<${type} | undefined> {
    const known = this.cache.get(id);
    if (known) return known;
    const headers = { authorization: \`Bearer \${this.token}\` };
    const response = await fetch(\`\${this.baseUrl}/\${encodeURIComponent(id)}\`, { headers, signal });
    if (response.status === 404) return undefined;
    if (!response.ok) throw new Error(\`Could not load \${id}: \${response.status}\`);
    const found = (await response.json()) as ${type};
    this.cache.set(id, found);
    return found;
  }
}

/** The sum of all lines in cents, after a discount between 0 and 1. */
export function totalOf${type}({ lines }: ${type}, discount = 0): number {
  const gross = lines.reduce((sum, line) => sum + line.quantity * line.cents, 0);
  return Math.round(gross * (1 - discount));
}
`;
}

function operation(name: string, type: string, other: string, limit: number): string {
  return `/**
 * Goes through the open records a page at a time. Those whose linked record is missing,
 * or is worth more than the limit, are left for somebody to look at.
 */
export async function ${name}(records: ${type}[], store: ${other}Store, now = new Date()) {
  const skipped: string[] = [];
  for (let start = 0; start < records.length; start += PAGE_SIZE) {
    for (const record of records.slice(start, start + PAGE_SIZE)) {
      if (record.status !== 'open') continue;
      const linked = await store.find(record.id);
      if (!linked || totalOf${other}(linked) > ${limit}) {
        logger.warn('${name} skipped a record', { id: record.id });
        skipped.push(record.id);
        continue;
      }
      Object.assign(record, { status: 'closed', updatedAt: now });
    }
  }
  return { done: records.length - skipped.length, skipped };
}
`;
}

/** Module `index` of `total`. It uses two of its neighbours, and two modules from anywhere in the repository. */
export function moduleText(index: number, total: number): string {
  const random = randomFrom(index);
  const neighbour = (): number => index - (index % FOLDER_SIZE) + random(FOLDER_SIZE);
  const used = [...new Set([neighbour(), neighbour(), random(total), random(total)])].filter((each) => each !== index);
  const imports = used.map((each) => {
    const from = pathOf(each).replace(/^src(.*)\.ts$/, '../..$1.js');
    return `import { type ${typeOf(each)}Store, totalOf${typeOf(each)} } from '${from}';\n`;
  });
  const type = typeOf(index);
  const operations = VERBS.slice(random(4))
    .slice(0, 4 + random(3))
    .map((verb, at) => operation(verb + type, type, typeOf(used[at % used.length] ?? index), random(100_000)));
  const head = `import { logger } from '@acme/logging';\n${imports.join('')}`;
  return [head, opening(type, 10 + random(490)), ...operations].join('\n');
}

/** A day's work on a module: a changed line, and a few new ones. */
export function edited(text: string): string {
  const guard =
    "  if (discount < 0 || discount > 1) {\n    throw new RangeError('The discount is out of range.');\n  }\n";
  return text.replace('  const gross', `${guard}$&`).replace("!== 'open'", "=== 'closed'");
}
