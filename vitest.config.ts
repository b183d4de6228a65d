import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Nothing is mocked, so files can share a worker, and load the SDKs and grammars once.
    isolate: false,
    // Many tests wait for a subprocess, or for the second between two writes to GitHub.
    maxWorkers: Math.max(4, availableParallelism()),
    // Starting git takes longer the more memory its parent has.
    execArgv: ['--max-semi-space-size=4', '--heap-growing-percent=20'],
  },
});
