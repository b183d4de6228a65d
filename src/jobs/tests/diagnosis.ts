import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { foldersAbove } from '../../source/context/lookup.js';
import type { Framework, Package } from './framework.js';
import type { Exit } from './process-group.js';

/** What `docker run` and the shell exit with when they cannot start a program. */
const NOT_STARTED = [125, 126, 127];
const SOMETHING_MISSING =
  /not found|no such file|cannot find|could not (?:find|resolve|determine)|failed to (?:load|resolve)|no module named|missing (?:script|packages|go\.sum)|ENOTCACHED|npm err|docker|bad option|startup error|dial tcp|lookup disabled|does not contain (?:package|main module)|unrecognized (?:cli|arguments)|unknown option|flag provided but not defined/i;
const FILE_REFUSED = /Jest failed to parse|Unknown file extension|path cannot contain \[\]/;
const NO_TESTS = /^No test(?:s| files) found|^[#ℹ] tests 0$/m;
/** The last lines of node:test, jest, vitest and pytest, when no test passed. */
const ALL_SKIPPED = [
  /^[#ℹ] pass 0$/m,
  /^Tests: +(?:\d+ (?:skipped|todo), )+\d+ total$/m,
  /^ +Tests +(?:\d+ (?:skipped|todo) (?:\| )?)+\(\d+\)$/m,
  /^(?:=+ )?(?:\d+ (?:skipped|xfailed|deselected|warnings?),? )+in [\d.]+s/m,
];
const MISSING_MODULE =
  /(?:Cannot find (?:package|module)|Failed to (?:resolve import|load url)|No module named) ['"]?((?:@[\w.-]+\/[\w.-]+)|\w[\w-]*(?:\.js)?)/g;

/** Whether the failure may lie with the command rather than with the test. */
export function mayBeSetUp({ code, output, timedOut }: Exit): boolean {
  return !timedOut && (NOT_STARTED.includes(code ?? 0) || SOMETHING_MISSING.test(output));
}

/** Whether it may lie with the package: with the tests that Go runs beside this one, or the files its runner takes. */
export function mayBePackage({ output, timedOut }: Exit, framework: Framework): boolean {
  return !timedOut && (framework === 'go' || FILE_REFUSED.test(output));
}

/** Whether Go got as far as running a test, which may fail in any words, such as "dial tcp". */
export function ranGoTests({ output }: Exit): boolean {
  return /^--- FAIL: /m.test(output);
}

export function findsNoTest({ output }: Exit): boolean {
  const goPackages = output.match(/^ok {2}\t.*/gm);
  return NO_TESTS.test(output) || (goPackages?.every((line) => line.endsWith('[no tests to run]')) ?? false);
}

export function skipsEveryTest({ code, output }: Exit): boolean {
  return code === 0 && ALL_SKIPPED.some((summary) => summary.test(output));
}

/** A test that cannot be wrong. If the command fails on it too, the command is at fault. */
export function probeFor(framework: Framework, path: string): string {
  // The type shows whether TypeScript is compiled at all. Whether jest's globals have types is the test's concern.
  const body = /\.[cm]?tsx?$/.test(path) ? '(): void => {}' : '() => {}';
  const probes: Record<Framework, string> = {
    vitest: "import { test } from 'vitest';\ntest('runs', () => {});\n",
    jest: `// @ts-nocheck\ntest('runs', ${body});\n`,
    'node:test': '\n',
    pytest: 'def test_runs():\n    pass\n',
    // Left out of the build, since the failed test's package name may be what is wrong.
    go: '//go:build ignore\n\npackage probe\n',
  };
  return probes[framework];
}

/** The test, with an end that no language parses. A command that is content with this never reads the file. */
export function spoilt(content: string): string {
  return `${content}\n)\n`;
}

/** A package that the project declares and the output misses. One that the model made up is the test's own fault. */
export function uninstalled({ output }: Exit, where: Package, root: string, source: string): string | undefined {
  // Go tries to download only what go.mod asks for.
  if (where.family === 'go')
    return /^go: downloading (\S+).*(?:lookup disabled|dial tcp).*\[setup failed\]/ms.exec(output)?.[1];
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
