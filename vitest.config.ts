import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/chromium.ts', 'test/support/bluesky.ts', 'test/support/postgres.ts'],
    reporters: ['default', './test/support/no-skips.ts'],
    expect: { requireAssertions: true, poll: { timeout: 45_000 } },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
