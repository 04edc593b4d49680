import { inject, onTestFinished } from 'vitest';
import { withServices } from '../../src/app/services.ts';
import { serveWeb } from '../../src/cli/web-server.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { createApp } from '../../src/desk/app.ts';
import { superviseCycles } from '../../src/desk/supervisor.ts';
import { linkKey } from '../../src/net/canonical.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { LOOPBACK_DEFAULTS } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { createDatabase } from '../support/postgres.ts';

export const TOKEN = 'correct-horse-battery-staple';
export const ENGINES = ['SQLite', 'PostgreSQL'];

export async function engineSettings(engine) {
  return engine === 'PostgreSQL' ? { DATABASE_URL: await createDatabase(inject('postgresUrl')) } : {};
}

/**
 * The desk on a free loopback port, in this process, until the test ends. With a `room` (see support/newsroom.ts)
 * it is that bot's desk and runs its cycles. The rest replace parts of what `start` would give it.
 */
export async function openDesk({
  room = undefined,
  env = room?.env ?? {},
  clock = room?.clock ?? Date.now,
  run = room?.cycle ?? (async () => {}),
  upcoming = () => [],
  token = TOKEN,
  mode = 'live',
  feedRoutes = undefined,
} = {}) {
  const folder = temporaryFolder();
  const settings = { ...LOOPBACK_DEFAULTS, SKYDESK_STATE_DIR: folder, ...env };
  const configuration = await loadConfiguration({ assignments: [], env: settings, folder });
  const logged = [];
  const note = (fields, message) => logged.push(`${message} ${JSON.stringify(fields)}`);
  const log = { debug: note, info: note, warn: note, error: note };

  let release: () => void;
  let closed: Promise<unknown>;
  const services = await new Promise((resolve, reject) => {
    closed = withServices(configuration, { log, clock }, (opened) => {
      resolve(opened);
      return new Promise((done) => {
        release = done;
      });
    }).catch(reject);
  });
  const supervisor = superviseCycles(services, { run, upcoming, dryRun: false });
  const app = createApp({ ...services, token, supervisor, mode }, feedRoutes);
  const { url, close } = await serveWeb(app, { host: '127.0.0.1', port: 0 });
  onTestFinished(async () => {
    await Promise.all([supervisor.idle(), close()]);
    release();
    await closed;
  });

  const request = (path, init = {}) => fetch(url + path, { redirect: 'manual', ...init });
  const as = (headers) => ({
    get: (path) => request(path, { headers }),
    post: (path, form = {}) => request(path, { method: 'POST', headers, body: new URLSearchParams(form) }),
  });
  const bearer = as({ authorization: `Bearer ${token}` });
  return {
    ...services,
    url,
    supervisor,
    logged,
    request,
    as,
    ...bearer,
    page: async (path) => (await bearer.get(path)).text(),
    json: async (path) => (await bearer.get(path)).json(),
    async cycle() {
      supervisor.trigger();
      await supervisor.idle();
    },
    /** Logs in as a browser does. */
    async logIn() {
      const [cookie] = (await as({}).post('/login', { token })).headers.get('set-cookie').split(';');
      const [, csrf] = /name="csrf" value="([^"]+)"/.exec(await (await as({ cookie }).get('/')).text());
      return { ...as({ cookie }), cookie, csrf };
    },
  };
}

/** Stores published posts, each with whichever fields are given, and with the ids p0, p1 and so on. */
export function storePosts(store, fieldsOfEach) {
  const linked = fieldsOfEach.map((fields, n) => {
    const at = fields.postedAt ?? Date.now();
    const usual = { id: `p${n}`, status: 'posted', origin: 'cycle', createdAt: at, postedAt: at };
    const post = sparsePost({ ...usual, title: `Headline ${n}`, url: `https://news.example/${n}`, ...fields });
    return { post, linkKeys: [linkKey(post.url)] };
  });
  return addPosts(store, linked);
}

/** What a reader sees of some HTML, on one line. */
export function wordsOf(markup) {
  return markup
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}
