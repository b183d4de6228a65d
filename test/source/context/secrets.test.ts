import { createHash, generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { reviewJob } from '../../../src/jobs/review/job.js';
import { nightly } from '../../jobs/files/nightly.js';
import { lineOf } from '../languages.js';

const token = (seed: string) =>
  `ghp_${createHash('sha512').update(seed).digest('base64').replace(/\W/g, '').slice(0, 36)}`;

test('no secret reaches either round or the state, wherever it stands, and lines keep their numbers', async () => {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  const { repo, night, records } = nightly('review', reviewJob);
  repo.commit(
    {
      'AGENTS.md': `Deploy with ${token('root')}.`,
      'src/AGENTS.md': `Test with ${token('folder')}.`,
      'src/client.ts': `export function connect(key = '${token('signature')}') {\n  use('${token('body')}');\n}\n`,
      'src/caller.ts': `open('${token('caller')}');\n`,
      'src/a.ts': `import { connect } from './client';\nconst old = '${token('old')}';\n`,
    },
    { hoursAgo: 72 },
  );
  const text = `import { connect } from './client';\nconst pem = \`${pem}\`;\nexport function open() {\n  connect(1 / 0);\n}\n`;
  repo.commit({ 'src/a.ts': text });

  const { requests, findings } = await night(() => [{ quote: 'connect(1 / 0);', title: 'Divides by zero' }]);
  const [find, verify] = requests.map(({ system, user }) => `${system}\n${user}`);
  for (const part of ['Deploy with ', 'Test with ', "key = '", "-|const old = '"])
    expect(find).toContain(`${part}[REDACTED]`);
  for (const part of ["use('", "open('"]) expect(verify).toContain(`${part}[REDACTED]`);
  const everything = JSON.stringify([requests, records]);
  expect(everything).not.toContain('ghp_');
  for (const line of pem.split('\n').slice(1, -2)) expect(everything).not.toContain(line);
  expect(find).toContain(`\n${lineOf(text, 'connect(1')}+|  connect(1 / 0);`);
  expect(findings).toMatchObject([
    { title: 'A secret is committed: private key', line: expect.toBeOneOf([2, 3]) },
    { title: 'Divides by zero', line: lineOf(text, 'connect(1') },
  ]);
});

test("a job's instructions are redacted and capped", async () => {
  const instructions = `Staging is postgres://app:${token('url').slice(4, 20)}@db.internal/app. ${'Be brief. '.repeat(5000)}`;
  const { repo, night } = nightly('review', reviewJob, { instructions });
  repo.commit({ 'a.ts': 'run();\n' });
  const shown = String((await night()).requests[0].system)
    .split('maintainers\n\n')
    .at(-1);
  expect(shown).toMatch(/^Staging is postgres:..app:\[REDACTED\]@db.*\[the rest is left out\]$/s);
  expect(shown.length).toBeLessThanOrEqual(12_000);
});
