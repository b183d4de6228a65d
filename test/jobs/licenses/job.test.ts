import { expect, test } from 'vitest';
import { licensesJob } from '../../../src/jobs/licenses/job.js';
import { nightly } from '../files/nightly.js';

const lockFile = (licenses: Record<string, string>, padding = '') => {
  const packages = Object.entries(licenses).map(([name, license]) => [`node_modules/${name}`, { license }]);
  return JSON.stringify({ padding, packages: Object.fromEntries(packages) }, null, 2);
};

test('plain SPDX costs nothing, in vendored code and large lock files too, and a mended finding closes', async () => {
  const { repo, night } = nightly('licenses', licensesJob, { allow: ['MIT'] });
  repo.commit({
    'src/ours.ts': '// SPDX-License-Identifier: MIT\nf();\n',
    'src/bare.ts': 'f();\n',
    'vendor/b.min.js': `/* SPDX-License-Identifier: GPL-3.0-only */${'f();'.repeat(2000)}`,
    'package-lock.json': lockFile({ a: 'MPL-2.0', b: 'MPL-2.0' }, ' '.repeat(1_100_000)),
  });
  const first = await night();
  expect(first.requests).toEqual([]);
  expect(first.findings).toMatchObject([
    { path: 'package-lock.json', line: 4, severity: 'high' },
    { path: 'package-lock.json', line: 7 },
    { path: 'vendor/b.min.js', line: 1, severity: 'high' },
  ]);

  repo.commit({ 'package-lock.json': lockFile({ first: 'MIT', a: 'MIT', b: 'MPL-2.0' }) });
  const second = await night();
  expect(second.findings.map(({ id }) => id)).toEqual(first.findings.slice(1).map(({ id }) => id));
});

test('the model reads a notice in prose, without the code, and only once', async () => {
  const { repo, night } = nightly('licenses', licensesJob, { allow: ['MIT'] });
  const notice = '// Free for non-commercial use only.';
  const head = `${notice}\n${'start();\n'.repeat(20)}`;
  repo.commit({ 'a.ts': `${head}work(1);\n` });
  const first = await night(() => [{ quote: notice, title: 'No commercial use', severity: 'critical' }]);
  expect(first.requests[0].user).toBe(`File: a.ts\n\n1|${notice}\n[lines 2-22 left out]`);
  expect(first.requests[0].system).toContain('# Allowed licences\n\nMIT');
  expect(first.findings).toMatchObject([{ line: 1, category: 'license', severity: 'high' }]);

  repo.commit({ 'a.ts': `${head}work(2);\n` });
  expect(await night()).toMatchObject({ requests: [], findings: [{ id: first.findings[0].id }] });
});

test('an exception or a rider in a paragraph of its own is shown too', async () => {
  const { repo, night } = nightly('licenses', licensesJob, { allow: ['MIT'] });
  const exception = '// As a special exception, you may link this file into any program.';
  const rider = '// The Commons Clause applies.';
  repo.commit({
    'a.ts': `// Released under the GPL.\n\n${exception}\nf();\n`,
    'b.ts': `// SPDX-License-Identifier: MIT\n\n${rider}\nf();\n`,
  });
  const shown = (await night()).requests.map(({ user }) => user).join('\n');
  expect(shown).toContain(`3|${exception}`);
  expect(shown).toContain(`3|${rider}`);
});

test('allowing a licence closes its findings, although the files have not changed', async () => {
  const job = { allow: ['MIT'] };
  const { repo, night } = nightly('licenses', licensesJob, job);
  repo.commit({
    'a.ts': '// SPDX-License-Identifier: ISC\nf();\n',
    'package-lock.json': lockFile({ a: 'ISC', b: 'MPL-2.0' }),
  });
  expect((await night()).findings).toHaveLength(3);
  job.allow.push('ISC');
  expect(await night()).toMatchObject({
    requests: [],
    findings: [{ title: 'b is under MPL-2.0, which is not allowed' }],
  });
});

test('a finding about many packages stays the same when another joins them at the top', async () => {
  const { repo, night } = nightly('licenses', licensesJob, { allow: ['MIT'] });
  const many = Object.fromEntries(Array.from({ length: 11 }, (_, index) => [`m${index}`, 'MPL-2.0']));
  repo.commit({ 'package-lock.json': lockFile(many) });
  const [{ id }] = (await night()).findings;
  repo.commit({ 'package-lock.json': lockFile({ a: 'MPL-2.0', ...many }) });
  expect((await night()).findings).toMatchObject([{ id, title: expect.stringContaining('12 packages') }]);
});
