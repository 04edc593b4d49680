import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/chromium.ts', 'test/support/bluesky.ts', 'test/support/postgres.ts'],
    reporters: ['default', './test/support/no-skips.ts'],
    expect: { requireAssertions: true, poll: { timeout: 45_000 } },
    maxWorkers: '100%',
    // No test mocks a module, so a worker can load jsdom and the Bluesky client once for all its files.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
