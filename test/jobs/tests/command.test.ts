import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shellArguments } from '../../../src/jobs/tests/command-line.js';
import { runShell } from '../../../src/jobs/tests/process-group.js';
import { scratchFolder } from '../../support/git.js';

const NAMES = ['a b.js', '$(echo x).js', '`echo x`.js', 'it\'s "so".js', '*.js', 'a;echo x', '[id]\\.js', '{dir}$&.js'];

test.each([
  "printf '<%s>' {file}",
  'printf \'<%s>\' "{file}"',
  "printf '<%s>' '{file}'",
  'sh -c \'printf "<%s>" {file}\'',
  'sh -c "printf \'<%s>\' {file}"',
  'sh -c \'printf "<%s>" "{file}"\'',
])('{file} is one argument in: %s', (command) => {
  for (const file of NAMES) {
    expect(String(execFileSync('sh', shellArguments(command, { file, dir: '', package: '' })))).toBe(`<${file}>`);
  }
});

test('a path is never an option or empty, and may be part of a word', () => {
  const args = shellArguments("printf '<%s>' {file} {package} ./{dir}/...", { file: '-x.js', dir: 'a b', package: '' });
  expect(String(execFileSync('sh', args))).toBe('<./-x.js><.><./a b/...>');
});

/** A zombie has ended; in a container nothing may be there to reap it. */
function isRunning(pid: string) {
  const { stdout, error } = spawnSync('ps', ['-o', 'stat=', '-p', pid.trim()]);
  if (error) throw error;
  return /^\s*[^\sZ]/.test(String(stdout));
}

test.each([
  ['at the time limit, even if it ignores the first signal', "trap '' TERM; sleep 300 & echo $! > pid; wait", 1, true],
  ['when the command has ended', 'sleep 300 & echo $! > pid', 60, false],
])('the whole process group ends %s', async (_, script, seconds, timedOut) => {
  const cwd = scratchFolder();
  expect(await runShell(['-c', script], { cwd, env: process.env, seconds })).toMatchObject({ timedOut });
  await expect.poll(() => isRunning(readFileSync(join(cwd, 'pid'), 'utf8')), { timeout: 10_000 }).toBe(false);
});

test('of a flood of output, the start and the end are kept', async () => {
  const script = 'echo first; yes filler | head -n 300000; echo last';
  const { output } = await runShell(['-c', script], { cwd: scratchFolder(), env: process.env, seconds: 60 });
  expect(output.length).toBeLessThan(300_000);
  expect(output.replaceAll('filler\n', '')).toBe('first\n[…]\nlast\n');
});
