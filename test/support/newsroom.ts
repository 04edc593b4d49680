import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { runCycle } from '../../src/app/run.ts';
import { withServices } from '../../src/app/services.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { createAccount } from './bluesky.ts';
import { LOOPBACK_DEFAULTS, launch, skydesk } from './command-line.ts';
import { startFaultProxy } from './fault-proxy.ts';
import { temporaryFolder } from './folder.ts';
import { startGemini } from './gemini.ts';
import { command } from './in-process.ts';
import { startNewsSite } from './news-site.ts';

export const GEMINI_KEY = 'AQ.test-key-0123456789abcdefghij';

/** Gives a newsroom back the default, under which a story with no picture gets a headline card. Drawing one is slow. */
export const WITH_CARDS = { SKYDESK_HEADLINE_CARDS: '' };

/** Closes a server when the test ends. */
export async function closing(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

/**
 * A whole bot on loopback: a news site for each list of articles in `outlets`, an account on the reference server
 * behind a fault proxy, and with `model` (true, or its answers) a mock Gemini. `env` may be changed between runs.
 */
export async function newsroom({ outlets = [[]], model = undefined, env: extra = {} } = {}) {
  const folder = temporaryFolder();
  const sites = await Promise.all(
    outlets.map((articles, n) => closing(startNewsSite({ name: `Outlet ${'ABCDEFGH'[n]}`, articles }))),
  );
  const account = await createAccount(inject('blueskyUrl'));
  const proxy = await closing(startFaultProxy(inject('blueskyUrl')));
  const gemini = model && (await closing(startGemini({ key: GEMINI_KEY, answer: model === true ? undefined : model })));
  const env = {
    ...LOOPBACK_DEFAULTS,
    SKYDESK_FEEDS: sites.map(({ feedUrl }) => feedUrl).join(','),
    SKYDESK_ALLOW_HOSTS: sites.map(({ host }) => host).join(','),
    SKYDESK_STATE_DIR: join(folder, 'state'),
    SKYDESK_MIN_GAP_MINUTES: '0',
    SKYDESK_HEADLINE_CARDS: 'false',
    SKYDESK_SEED: '1',
    BLUESKY_SERVICE: proxy.url,
    BLUESKY_HANDLE: account.handle,
    BLUESKY_APP_PASSWORD: account.password,
    ...(gemini && { GEMINI_API_KEY: GEMINI_KEY, GEMINI_BASE_URL: gemini.url }),
    ...extra,
  };
  let skippedMs = 0;
  const clock = () => Date.now() + skippedMs;
  const configuration = () => loadConfiguration({ assignments: [], env, folder });

  return {
    folder,
    sites,
    account,
    proxy,
    gemini,
    env,
    clock,
    /** Moves the clock of `cycle` and `services` on. The command line keeps real time. */
    skip(ms) {
      skippedMs += ms;
    },
    /** One cycle in this process, which is much quicker than the command line. Gives its report. */
    cycle: async (options = {}) =>
      runCycle(await configuration(), { log: silentLog, clock, dryRun: false, ...options }),
    services: async (work) => withServices(await configuration(), { log: silentLog, clock }, work),
    /** A command in this process, with --json. */
    command: (...args) => command([...args, '--json'], { cwd: folder, env }),
    /** The built command line, to the end, with --json. */
    run: (...args) => skydesk([...args, '--json'], { cwd: folder, env }),
    /** The built command line, left running. */
    launch(...args) {
      const started = launch(args, { cwd: folder, env });
      onTestFinished(async () => {
        started.child.kill('SIGKILL');
        await started.done;
      });
      return started;
    },
    /** The links of the account's posts, oldest first. */
    postedLinks: async () =>
      (await account.posts()).map(({ value: { embed } }) => (embed?.media ?? embed)?.external?.uri),
  };
}
