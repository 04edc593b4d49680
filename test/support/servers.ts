import { needsOf } from './needs.ts';

/** The servers that a run shares, by the name under which a test injects the address. */
const SERVERS = {
  blueskyUrl: async () => (await import('./bluesky.ts')).startReferenceServer(),
  postgresUrl: async () => (await import('./postgres.ts')).startPostgres(),
};

/** Vitest's global set-up for integration tests: starts, side by side, the servers that the files of this run need. */
export default async function startServers(project) {
  const running = new Map();
  const closeAll = () => Promise.all([...running.values()].map((server) => server.close()));

  async function startFor(testFiles) {
    const needs = new Set(testFiles.flatMap(needsOf));
    const missing = Object.keys(SERVERS).filter((name) => needs.has(name) && !running.has(name));
    const outcomes = await Promise.allSettled(
      missing.map(async (name) => {
        const server = await SERVERS[name]();
        running.set(name, server);
        project.provide(name, server.url);
      }),
    );
    const failure = outcomes.find(({ status }) => status === 'rejected');
    if (!failure) return;
    await closeAll();
    running.clear();
    throw failure.reason;
  }

  await startFor(project.vitest.state.getPaths());
  // In watch mode a later run may take in other files.
  project.onTestsRerun((specifications) => startFor(specifications.map(({ moduleId }) => moduleId)));
  return closeAll;
}

/** Explains a missing address, which is what `inject` gives when the server was not started. */
export function assertStarted(url, name) {
  if (url) return;
  throw new Error(
    `This test needs a server that was not started. Write inject('${name}'), in just those words, in the test file ` +
      'or in a helper that it imports: that makes it an integration test. In watch mode, restart vitest afterwards.',
  );
}
