import { join, relative, sep } from 'node:path';
import { defineConfig } from 'vitest/config';
import { integrationTestsIn } from './test/support/needs.ts';

// An integration test uses a server or another program, and a unit test does not. Each file's source shows which it is.
const integration = integrationTestsIn(join(import.meta.dirname, 'test')).map((path) =>
  relative(import.meta.dirname, path).replaceAll(sep, '/'),
);

const PRELOAD = 'test/support/preload.ts';

const shared = {
  expect: { requireAssertions: true, poll: { timeout: 45_000 } },
  // No test mocks a module, so a worker can load jsdom and the Bluesky client once for all its files.
  isolate: false,
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    reporters: ['minimal', './test/support/no-skips.ts'],
    maxWorkers: '100%',
    projects: [
      {
        test: {
          ...shared,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['**/node_modules/**', ...integration],
          setupFiles: [PRELOAD, 'test/support/no-programs.ts'],
        },
      },
      {
        test: {
          ...shared,
          name: 'integration',
          include: integration,
          setupFiles: [PRELOAD],
          globalSetup: ['test/support/chromium.ts', 'test/support/servers.ts'],
        },
      },
    ],
  },
});
