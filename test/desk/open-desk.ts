import { JSDOM } from 'jsdom';
import { inject, onTestFinished } from 'vitest';
import { withServices } from '../../src/app/services.ts';
import { doJob } from '../../src/cli/desk-jobs.ts';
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
  folder = room?.folder ?? temporaryFolder(),
  runJob = undefined,
} = {}) {
  const settings = { ...LOOPBACK_DEFAULTS, SKYDESK_STATE_DIR: folder, ...env };
  const settingSources = { assignments: [], env: settings, folder };
  const configuration = await loadConfiguration(settingSources);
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
  // Jobs run in this process, which is much quicker. test/cli/start.test.ts has them in their own.
  runJob ??= (name, input, { settings, env, redact, signal }) =>
    doJob(name, structuredClone(input), { settings, env, redact }, { log, clock, signal }).then(structuredClone);
  const app = createApp({ ...services, token, supervisor, mode, settingSources, runJob }, feedRoutes);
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
    folder,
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
      const browser = as({ cookie });
      return {
        ...browser,
        cookie,
        csrf,
        page: async (path) => (await browser.get(path)).text(),
        /** Sends a form, and gives the page that the browser ends on. */
        async submit(path, form = {}) {
          const response = await browser.post(path, { csrf, ...form });
          const location = response.headers.get('location');
          if (response.status !== 303) return { status: response.status, page: await response.text() };
          const [flash] = response.headers.get('set-cookie').split(';');
          const page = await (await as({ cookie: `${cookie}; ${flash}` }).get(location)).text();
          return { status: 303, location, page };
        },
      };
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

/** The fields that a browser would send from the form with this action, before anything is typed. */
export function formOf(page, action) {
  const { document } = new JSDOM(page).window;
  const form = [...document.forms].find((each) =>
    action === null ? each.querySelector('textarea') : each.getAttribute('action') === action,
  );
  return Object.fromEntries(new document.defaultView.FormData(form));
}

/** What a reader sees of some HTML, on one line. */
export function wordsOf(markup) {
  return markup
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
}

/** What a page says came of the last action. */
export function flashOf(page) {
  return new JSDOM(page).window.document.querySelector('p[role]')?.textContent;
}
