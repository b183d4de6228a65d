import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersAbove } from '../../source/context/lookup.js';
import type { Framework, Package } from './framework.js';
import type { Exit } from './process-group.js';

/** What `docker run` and the shell exit with when they cannot start a program. */
const NOT_STARTED = [125, 126, 127];
const SOMETHING_MISSING =
  /not found|no such file|cannot find|could not (?:find|resolve|determine)|failed to (?:load|resolve)|no module named|missing (?:script|packages|go\.sum)|ENOTCACHED|npm err|docker|bad option|startup error|dial tcp|lookup disabled/i;
const NO_TESTS = /^No test(?:s| files) found|^[#ℹ] tests 0$/m;
const MISSING_MODULE =
  /(?:Cannot find (?:package|module)|Failed to (?:resolve import|load url)|No module named) ['"]?((?:@[\w.-]+\/[\w.-]+)|\w[\w-]*(?:\.js)?)/g;

/** Whether the failure may lie with the command rather than with the test. */
export function mayBeSetUp({ code, output, timedOut }: Exit): boolean {
  return !timedOut && (NOT_STARTED.includes(code ?? 0) || SOMETHING_MISSING.test(output));
}

export function findsNoTest({ output }: Exit): boolean {
  return NO_TESTS.test(output);
}

/** A test that cannot be wrong. If the command fails on it too, the command is at fault. */
export function probeFor(framework: Framework, failed: string): string {
  const probes: Record<Framework, string> = {
    vitest: "import { test } from 'vitest';\ntest('runs', () => {});\n",
    jest: "test('runs', () => {});\n",
    'node:test': '\n',
    pytest: 'def test_runs():\n    pass\n',
    go: `${/^package \w+/m.exec(failed)?.[0]}\n`,
  };
  return probes[framework];
}

/** A package that the project declares and the output misses. One that the model made up is the test's own fault. */
export function uninstalled({ output }: Exit, where: Package, root: string, source: string): string | undefined {
  const missed = [...output.matchAll(MISSING_MODULE)].flatMap(([, name]) => name ?? []);
  return missed.find((name) => {
    if (!where.dependencies.includes(name.toLowerCase())) return false;
    if (where.family === 'js') {
      return !foldersAbove(source).some((folder) => existsSync(join(root, folder, 'node_modules', name)));
    }
    const isOwn = (folder: string): boolean =>
      [name, `${name}.py`, `src/${name}`].some((path) => existsSync(join(root, folder, path)));
    return output.includes(`No module named '${name}'`) && !foldersAbove(source).some(isOwn);
  });
}
