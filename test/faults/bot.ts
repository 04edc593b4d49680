// Runs in this process and spawned ones share a saved session, so they must hash its password alike.
import '../support/preload.ts';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import sharp from 'sharp';
import { runCycle } from '../../dist/app/run.js';
import { withServices } from '../../dist/app/services.js';
import { loadConfiguration } from '../../dist/config/load.js';
import { setPaused } from '../../dist/cycle/publish/pace.js';
import { silentLog } from '../../dist/runtime/log.js';
import { createAccount } from '../support/bluesky.ts';
import { LOOPBACK_DEFAULTS, launch } from '../support/command-line.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { startMastodon } from '../support/mastodon.ts';
import { startNewsSite } from '../support/news-site.ts';
import { createDatabase, query } from '../support/postgres.ts';

const PHOTO = await sharp({ create: { width: 640, height: 360, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer();

/** The built bot with two outlets, an account of its own, and a fault proxy before each network. */
export async function startBot({ blueskyUrl, postgresUrl }, { setting, seed }) {
  const has = (name) => setting.includes(name);
  const folder = mkdtempSync(join(tmpdir(), 'skydesk-faults-'));
  let skippedMs = 0;
  const clock = () => Date.now() + skippedMs;
  const routes = {
    '/photo.jpg': (_, response) => response.writeHead(200, { 'content-type': 'image/jpeg' }).end(PHOTO),
  };
  const sites = await Promise.all(['Harbour Post', 'Valley Echo'].map((name) => startNewsSite({ name, routes })));
  const account = await createAccount(blueskyUrl);
  const proxy = await startFaultProxy(blueskyUrl);
  const mastodon = has('mastodon') ? await startMastodon({ clock }) : undefined;
  const mastodonProxy = mastodon && (await startFaultProxy(mastodon.url));
  const env = {
    ...LOOPBACK_DEFAULTS,
    SKYDESK_FEEDS: sites.map(({ feedUrl }) => feedUrl).join(','),
    SKYDESK_ALLOW_HOSTS: sites.map(({ host }) => host).join(','),
    SKYDESK_STATE_DIR: join(folder, 'state'),
    SKYDESK_MIN_GAP_MINUTES: '0',
    SKYDESK_SEED: String(seed),
    SKYDESK_REPLIES: has('gated') ? 'followers' : 'everyone',
    BLUESKY_SERVICE: proxy.url,
    SKYDESK_PLC_URL: proxy.url,
    BLUESKY_HANDLE: account.handle,
    BLUESKY_APP_PASSWORD: account.password,
    ...(mastodon && { MASTODON_URL: mastodonProxy.url, MASTODON_ACCESS_TOKEN: mastodon.token }),
    ...(has('postgres') && { DATABASE_URL: await createDatabase(postgresUrl) }),
  };
  const configuration = () => loadConfiguration({ assignments: [], env, folder });
  const database = () => new URL(env.DATABASE_URL).pathname.slice(1);
  const services = async (work) => withServices(await configuration(), { log: silentLog }, work);
  const runs = { processes: 0, inProcess: 0 };

  /** PostgreSQL takes a moment to notice that a client has gone. */
  async function disconnected() {
    const connections = () => query(postgresUrl, `select 1 from pg_stat_activity where datname = '${database()}'`);
    while (env.DATABASE_URL && (await connections()).length > 0) await sleep(20);
  }

  function spawn(extra = {}) {
    runs.processes++;
    const moveClock = `data:text/javascript,const now = Date.now; Date.now = () => now() + ${skippedMs};`;
    const options = { cwd: folder, env: { ...env, ...extra }, nodeFlags: ['--import', moveClock] };
    const { child, done } = launch(['run', '--json'], options);
    return {
      stop: () => child.kill('SIGTERM'),
      kill: () => {
        child.kill('SIGKILL');
        return done;
      },
      ended: done.then(async ({ signal, stdout, stderr }) => {
        await disconnected();
        if (signal === 'SIGKILL') return { outcome: 'killed', reason: signal };
        return stdout ? JSON.parse(stdout) : { outcome: 'crashed', reason: stderr };
      }),
    };
  }

  function inProcess() {
    runs.inProcess++;
    const stopping = new AbortController();
    const options = { log: silentLog, clock, dryRun: false, signal: stopping.signal };
    return { stop: () => stopping.abort(), ended: configuration().then((loaded) => runCycle(loaded, options)) };
  }

  return {
    has,
    sites,
    account,
    proxy,
    mastodon,
    mastodonProxy,
    runs,
    spawn,
    inProcess,
    /** For a run that meets a fault or recovers from one. The others are in process, at a tenth of the CPU. */
    start: has('commandLine') ? spawn : inProcess,
    skip(ms) {
      skippedMs += ms;
    },
    /** Every row of a table of the store. */
    rows: (table) => services(({ store }) => store.db.selectFrom(table).selectAll().execute()),
    setPaused: (paused) => services(({ store }) => setPaused(store, paused)),
    /** Has each outlet publish its report of a story, and gives their links. */
    offer: (reports) =>
      reports.map((report, n) => {
        sites[n].articles.push({ ...report, image: '/photo.jpg' });
        return `${sites[n].url}/${report.slug}`;
      }),
    /** The links of each story that must be posted once. */
    stories: [],
    /** Set once the server refuses one post for good: its `link`, and the proxy's `fault` that refuses it. */
    refused: undefined,
    /** What a fault saw go wrong while it struck. */
    problems: [],
    async loseVolume() {
      rmSync(env.SKYDESK_STATE_DIR, { recursive: true, force: true });
      if (env.DATABASE_URL) env.DATABASE_URL = await createDatabase(postgresUrl);
    },
    /** Copies the store and the session, and gives the function that puts the copy in their place. */
    async backUp() {
      const name = `backup_${randomBytes(6).toString('hex')}`;
      await disconnected();
      if (env.DATABASE_URL) await query(postgresUrl, `create database ${name} template ${database()}`);
      if (existsSync(env.SKYDESK_STATE_DIR)) cpSync(env.SKYDESK_STATE_DIR, join(folder, name), { recursive: true });
      return () => {
        env.SKYDESK_STATE_DIR = join(folder, name);
        env.DATABASE_URL &&= new URL(name, postgresUrl).href;
      };
    },
    async close() {
      await Promise.all([...sites, proxy, mastodon, mastodonProxy].map((server) => server?.close()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
