// Installs the packed tarball outside the checkout, and uses it as a stranger would. It needs a registry.
// With --all it also installs globally, from a git URL (which takes HEAD), and beside openai 7, which needs Node 22.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './install.mjs';

const MAX_BYTES = 10_000_000;
const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error'];

const CLIENTS = `
import Anthropic from '@anthropic-ai/sdk';
import { BatchAnthropic } from 'offpeak/anthropic';
import { BatchCollector, BatchOpenAI } from 'offpeak/openai';
import OpenAI from 'openai';

const unused = { apiKey: 'none', baseURL: 'http://127.0.0.1:1' };
const clients: [OpenAI, Anthropic] = [new BatchOpenAI(unused), new BatchAnthropic(unused)];
if (!(clients[0] instanceof OpenAI && clients[1] instanceof Anthropic)) throw new Error('There are two copies of an SDK.');
if (typeof BatchCollector !== 'function') throw new Error('BatchCollector is missing.');
`;

const PROGRAM = `${CLIENTS}
import { collect, defineJob, plan, type Report, submit } from 'offpeak';

const greet = defineJob({ items: () => ['world'], run: (name, { ask }) => ask('greet', { prompt: name }) });
const options = { provider: 'sandbox', config: { jobs: { review: { verify: false }, greet: { module: greet } } } } as const;
const { requests } = await plan({ ...options, all: true });
await submit({ ...options, all: true });
const report: Report = await collect({ ...options, waitMinutes: 1 });
if (requests.length !== 2 || report.status !== 'done') throw new Error(JSON.stringify({ requests, report }));

// @ts-expect-error Options are typed.
await plan({ maxCost: 'plenty' }).catch(() => undefined);
`;

const scratch = mkdtempSync(join(tmpdir(), 'offpeak-package-'));

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

function createProject() {
  const folder = mkdtempSync(join(scratch, 'project-'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }\n');
  writeFileSync(join(folder, 'half.ts'), 'export function half(value: number): number {\n  return value / 2;\n}\n');
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', 'half.ts');
  run(folder, 'git', '-c', 'user.name=check', '-c', 'user.email=check@example.com', 'commit', '--quiet', '-m', 'Start');
  return folder;
}

/** The docs job parses the file, so this needs the grammars too. */
function checkCommand(offpeak) {
  const folder = createProject();
  const report = JSON.parse(run(folder, offpeak, 'run', '--provider=sandbox', '--all', '--jobs=review,docs', '--json'));
  assert.deepEqual([report.status, report.finished, report.failed], ['done', 2, []]);
  assert.equal(JSON.parse(run(folder, offpeak, 'init', '--json')).files.length, 2);
}

function checkLocal(...packages) {
  const folder = createProject();
  run(folder, 'npm', ...INSTALL, '--engine-strict', '@types/node@20', ...packages);
  checkCommand(join(folder, 'node_modules/.bin/offpeak'));
  writeFileSync(join(folder, 'main.ts'), PROGRAM);
  writeFileSync(join(folder, 'common.cts'), CLIENTS);
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  run(folder, join(ROOT, 'node_modules/.bin/tsc'), ...flags, 'main.ts', 'common.cts');
  for (const program of ['main.js', 'common.cjs']) run(folder, process.execPath, program);
}

function checkGlobal(source) {
  const prefix = mkdtempSync(join(scratch, 'prefix-'));
  run(scratch, 'npm', ...INSTALL, '--global', '--prefix', prefix, source);
  checkCommand(join(prefix, 'bin/offpeak'));
}

function pack() {
  const folder = join(scratch, 'packed');
  mkdirSync(folder);
  run(ROOT, 'npm', 'pack', '--pack-destination', folder);
  const tarball = join(folder, readdirSync(folder)[0]);
  const { size } = statSync(tarball);
  assert.ok(size < MAX_BYTES, `The tarball has ${size} bytes, and may have ${MAX_BYTES}.`);
  console.log(`ok  the tarball has ${(size / 1e6).toFixed(1)} MB`);
  return tarball;
}

try {
  const tarball = pack();
  const gitUrl = `git+${pathToFileURL(ROOT)}`;
  const checks = Object.entries({
    'tarball, local, openai 6': () => checkLocal(tarball, 'openai@6'),
    'tarball, local, openai 7': () => checkLocal(tarball, 'openai@7'),
    'tarball, global': () => checkGlobal(tarball),
    'git, local': () => checkLocal(gitUrl),
    'git, global': () => checkGlobal(gitUrl),
  });
  for (const [name, check] of process.argv.includes('--all') ? checks : checks.slice(0, 1)) {
    if (name.endsWith('openai 7') && Number.parseInt(process.versions.node, 10) < 22) {
      console.log(`skipped  ${name}: it needs Node 22 or later`);
      continue;
    }
    check();
    console.log(`ok  ${name}`);
  }
} catch (error) {
  console.error([error.message, error.stdout].filter(Boolean).join('\n'));
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
