import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Nothing is mocked, so files can share a worker, and load the SDKs and grammars once.
    isolate: false,
    // Many tests wait for a subprocess, or for the second between two writes to GitHub.
    maxWorkers: '200%',
  },
});
