import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Hono } from 'hono';
import { withServices } from '../src/app/services.ts';
import { startFeedService } from '../src/cli/feed-service.ts';
import { serveWeb } from '../src/cli/web-server.ts';
import { configure } from '../src/config/load.ts';
import { settingsSchema } from '../src/config/schema.ts';
import { silentLog } from '../src/runtime/log.ts';
import { addPosts, sparsePost } from '../src/store/posts.ts';
import { saveStreamChanges } from '../src/store/stream.ts';
import { didOf, tidAt } from '../test/support/jetstream.ts';
import { NOWHERE } from '../test/support/nowhere.ts';
import { median, noted, whole } from './measuring/figures.ts';

const POSTS = 100_000;
const REQUESTS = 6000;
const ROUNDS = 3;
const BOT = didOf(1);

/** Asks for each path on its standard input, over 16 connections. It is another process, so its CPU is not counted. */
const CLIENT = `
  const paths = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
  const pool = new (require('undici').Pool)(process.argv[1], { connections: 16 });
  Promise.all(Array.from({ length: 16 }, async () => {
    while (paths.length > 0) {
      const { statusCode, body } = await pool.request({ path: paths.pop(), method: 'GET' });
      const text = await body.text();
      if (statusCode !== 200 || text.includes('[]')) throw new Error(text);
    }
  })).then(() => pool.close());`;

/** Requests a second of the server's CPU time. */
async function rateOf(url, pathFor) {
  const paths = JSON.stringify(Array.from({ length: REQUESTS }, (_, n) => pathFor(n)));
  const options = { cwd: import.meta.dirname, stdio: ['pipe', 'inherit', 'inherit'] };
  const client = spawn(process.execPath, ['--input-type=commonjs', '-e', CLIENT, url], options);
  const before = process.cpuUsage();
  client.stdin.end(paths);
  const [code] = await once(client, 'exit');
  if (code !== 0) throw new Error('A request failed.');
  const { user, system } = process.cpuUsage(before);
  return REQUESTS / ((user + system) / 1e6);
}

/** As many of the bot's own posts as of other people's, newest first. */
async function fill(store) {
  const now = Date.now();
  const rows = Array.from({ length: POSTS }, (_, n) => {
    const seenAt = now - 1000 * n;
    return { seenAt, rkey: tidAt(seenAt * 1000), did: didOf(n * 7919), feed: 'boats', key: null };
  });
  await saveStreamChanges(store, { feedPosts: rows, shares: [], removed: [], accounts: [], cursor: now * 1000 });
  const own = rows.map(({ seenAt, rkey: id }) => {
    const sent = {
      postedAt: seenAt,
      url: `https://harbour.example/${id}`,
      uri: `at://${BOT}/app.bsky.feed.post/${id}`,
    };
    return { post: sparsePost({ id, status: 'posted', origin: 'cycle', createdAt: seenAt, ...sent }), linkKeys: [] };
  });
  await addPosts(store, own);
  return rows;
}

async function measure(services) {
  const rows = await fill(services.store);
  const service = await startFeedService(services);
  const app = new Hono().get('/constant', (context) => context.json({ ok: true })).route('/', service.routes);
  const server = await serveWeb(app, { host: '127.0.0.1', port: 0 });

  const page = (name, cursor = '') =>
    `/xrpc/app.bsky.feed.getFeedSkeleton?${new URLSearchParams({ feed: `at://${BOT}/app.bsky.feed.generator/${name}`, cursor })}`;
  const deep = (n, parts) => parts.map((part) => rows[(n * 7919) % (POSTS - 100)][part]).join('/');
  const loads = {
    constant: () => '/constant',
    "first page of other people's posts, cached for 100 ms": () => page('boats'),
    'first page of latest, cached for 100 ms': () => page('latest'),
    'first page of top, cached for 100 ms': () => page('top'),
    "uncached pages of other people's posts": (n) => page('boats', deep(n, ['seenAt', 'rkey', 'did'])),
    'uncached pages of latest': (n) => page('latest', deep(n, ['seenAt', 'rkey'])),
  };
  const rates = Object.fromEntries(Object.keys(loads).map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, pathFor] of Object.entries(loads)) rates[name].push(await rateOf(server.url, pathFor));
  }
  await Promise.all([server.close(), service.stop()]);
  return Object.entries(rates).map(([name, all]) => [name, median(all)]);
}

export default async function (): Promise<{ measure: string; result: string; target: string; met: boolean }[]> {
  const stateDir = mkdtempSync(join(tmpdir(), 'skydesk-bench-'));
  const settings = settingsSchema.parse({
    stateDir,
    feedHostname: 'feeds.example.test',
    customFeeds: [{ name: 'boats', words: 'ferry' }],
    feeds: `http://${NOWHERE}/feed.xml`,
    jetstreamUrl: `ws://${NOWHERE}`,
    blueskyService: `http://${NOWHERE}`,
    plcUrl: `http://${NOWHERE}`,
  });
  const [[, constant], ...pages] = await withServices(configure(settings, {}), { log: silentLog }, measure).finally(
    () => rmSync(stateDir, { recursive: true }),
  );
  const perSecond = (rate) => `${whole(rate)} requests/s`;
  return pages.map(([name, rate]) => {
    const measure = `Skeleton of 50 from 100,000 posts against a constant reply: ${name}`;
    const result = `${(rate / constant).toFixed(2)} (${perSecond(rate)} against ${perSecond(constant)})`;
    // Nearly every request is for a first page, so only those have a target.
    if (!name.startsWith('first page')) return noted(measure, result);
    return { measure, result, target: 'at least 0.33', met: rate >= constant / 3 };
  });
}
