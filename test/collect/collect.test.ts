import { sql } from 'kysely';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { collect } from '../../src/collect/collect.ts';
import { createHttpClient } from '../../src/net/client.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { feedHealth } from '../../src/store/feeds.ts';
import { itemsSince, pruneItems } from '../../src/store/items.ts';
import { listen } from '../support/listen.ts';
import { createDatabase } from '../support/postgres.ts';
import { temporaryStore } from '../support/store.ts';

const START = Date.UTC(2026, 2, 3);
const item = (name, at = START - HOUR_MS, link = `https://courier.example/${name}`) =>
  `<item><title>${name}</title><link>${link}</link><description>Text</description><pubDate>${new Date(at).toUTCString()}</pubDate></item>`;
const feed = (...items) => ({ body: `<rss><channel>${items.join('')}</channel></rss>` });

/** `pages` maps a path to its answer, or to a handler, and may be changed between cycles. */
async function newsroom(pages, { timeoutMs = 30_000, databaseUrl } = {}) {
  const site = await listen((request, response) => {
    const page = pages[request.url.slice(1)];
    if (typeof page === 'function') return page(response);
    const { status = 200, headers = {}, body } = page;
    const isFresh = headers.etag && headers.etag === request.headers['if-none-match'];
    response.writeHead(isFresh ? 304 : status, headers).end(body);
  });
  const http = createHttpClient({ allowHosts: [], timeoutMs, env: {} });
  onTestFinished(() => http.close().then(site.close));
  const store = await temporaryStore({ databaseUrl });
  const room = {
    site,
    store,
    now: START,
    items: () => itemsSince(store, 0),
    cycle({ topic = null, ...options } = {}) {
      const sources = Object.keys(pages).map((path) => ({ url: `${site.url}/${path}`, title: null, topic }));
      return collect(sources, { http, store, clock: () => room.now, log: silentLog, maxAgeMs: DAY_MS, ...options });
    },
  };
  return room;
}

describe('reading', () => {
  test('uses the good feeds and says why each other one failed', async () => {
    const room = await newsroom(
      { good: feed(item('a')), down: { status: 504 }, page: { body: '<html></html>' }, hangs() {} },
      { timeoutMs: 3000 },
    );
    expect(await room.cycle()).toMatchObject([
      { status: 'read', items: 1, newItems: 1 },
      { status: 'failed', error: expect.stringContaining('504') },
      { status: 'failed', error: expect.stringContaining('HTML page') },
      { status: 'failed', error: expect.stringContaining('127.0.0.1') },
    ]);
  });

  test('asks conditionally, notices an identical body, and applies a new topic to both', async () => {
    const headers = { etag: '"1"', 'last-modified': 'Mon, 02 Mar 2026 00:00:00 GMT' };
    const room = await newsroom({ tagged: { ...feed(item('a')), headers }, plain: feed(item('b')) });
    await room.cycle();
    expect(await room.cycle({ topic: 'world' })).toMatchObject(
      Array(2).fill({ status: 'unchanged', items: 1, newItems: 0 }),
    );
    expect(room.site.requests.findLast(({ url }) => url === '/tagged').headers).toMatchObject({
      'if-none-match': '"1"',
      'if-modified-since': headers['last-modified'],
    });
    expect(await room.items()).toMatchObject([{ topic: 'world' }, { topic: 'world' }]);
  });

  test('asks one host for six feeds at a time', async () => {
    const held = [];
    let most = 0;
    const hold = (response) => {
      most = Math.max(most, held.push(response));
      if (held.length === 6) setTimeout(() => held.splice(0).map((waiting) => waiting.end(feed().body)), 50);
    };
    await (await newsroom(Object.fromEntries(Array.from({ length: 18 }, (_, n) => [n, hold])))).cycle();
    expect(most).toBe(6);
  });

  test('leaves feeds waiting, unpenalised, past the deadline', async () => {
    const room = await newsroom({ a: feed() });
    expect(await room.cycle({ deadline: START })).toMatchObject([{ status: 'waiting' }]);
    expect(await feedHealth(room.store)).toEqual([]);
  });

  test("throws the store's fault, and keeps no validator without its items", async () => {
    const room = await newsroom({ a: { ...feed(item('a')), headers: { etag: '"1"' } } });
    await sql`create trigger broken before insert on items begin select raise(abort, 'no room'); end`.execute(
      room.store.db,
    );
    await expect(room.cycle()).rejects.toThrow('no room');
    await sql`drop trigger broken`.execute(room.store.db);
    expect(await room.cycle()).toMatchObject([{ status: 'read', newItems: 1 }]);
  });
});

describe('failing feeds', () => {
  test('are retried once, then left alone for a while, and recover', async () => {
    const pages = { a: { status: 500 } };
    const room = await newsroom(pages);
    for (const status of ['failed', 'failed', 'waiting']) expect(await room.cycle()).toMatchObject([{ status }]);
    pages.a = feed(item('a'));
    room.now += 15 * MINUTE_MS;
    await room.cycle();
    expect(await feedHealth(room.store)).toMatchObject([{ failures: 0, retryAt: null, lastError: null, itemCount: 1 }]);
  });

  test.each([
    ['7200', 2 * HOUR_MS],
    ['99999999', DAY_MS],
  ])('honour Retry-After: %s, up to a day', async (header, waitMs) => {
    const room = await newsroom({ a: { status: 429, headers: { 'retry-after': header } } });
    await room.cycle();
    expect(await feedHealth(room.store)).toMatchObject([{ retryAt: START + waitMs }]);
  });

  test('do not back off when none of them can be reached', async () => {
    const drop = (response) => response.destroy();
    const room = await newsroom({ a: drop, b: drop, c: drop });
    await room.cycle();
    await room.cycle();
    expect(await feedHealth(room.store)).toMatchObject(Array(3).fill({ failures: 2, retryAt: null }));
  });
});

describe('items', () => {
  test('never become fresher, by a future date or by re-dating', async () => {
    const pages = { a: feed(item('future', START + 9 * DAY_MS), item('old', START - 9 * DAY_MS)) };
    const room = await newsroom(pages);
    await room.cycle();
    room.now += DAY_MS;
    pages.a = feed(item('future', START + 9 * DAY_MS), item('old', room.now));
    await room.cycle();
    expect((await room.items()).map(({ datedAt }) => datedAt)).toEqual([START, START - 9 * DAY_MS]);
  });

  test('are stored once however many feeds and spellings list them, and never without a link', async () => {
    const again = item('a', START, 'http://www.courier.example/a?utm_source=x#top');
    const room = await newsroom({ one: feed(item('a'), again, item('b', START, '')), two: feed(again) });
    await room.cycle();
    expect(await room.items()).toMatchObject([{ url: 'https://courier.example/a', feedUrl: `${room.site.url}/one` }]);
  });

  test('go by their text when they have no title, and by their publisher behind a redirector', async () => {
    const room = await newsroom({
      a: feed(`<item><link>https://news.google.com/rss/articles/CBMiAAAA</link><description>Bridge opens</description>
        <source url="https://www.herald.example">Herald</source></item>`),
    });
    await room.cycle();
    expect(await room.items()).toMatchObject([{ title: 'Bridge opens', outlet: 'herald.example', datedAt: START }]);
  });

  test("keep one key under a changing wrapper, while a daily column's next edition is new", async () => {
    const edition = (n) =>
      feed(
        item('wrapped', START - HOUR_MS, `https://click.example/${n}`),
        item('daily', START + n * DAY_MS - 1000, `https://courier.example/${n}`),
      );
    const pages = { a: edition(0) };
    const room = await newsroom(pages);
    await room.cycle();
    room.now += DAY_MS;
    pages.a = edition(1);
    await room.cycle();
    expect((await room.items()).map(({ title }) => title).sort()).toEqual(['daily', 'daily', 'wrapped']);
  });

  test.each(['SQLite', 'PostgreSQL'])('are pruned from %s once they or their feed have gone', async (engine) => {
    const pages = { a: feed(item('gone'), item('stays')) };
    const databaseUrl = engine === 'PostgreSQL' ? await createDatabase(inject('postgresUrl')) : undefined;
    const room = await newsroom(pages, { databaseUrl });
    await room.cycle();
    room.now += HOUR_MS;
    pages.a = { ...feed(item('stays')), headers: { etag: '"2"' } };
    await room.cycle();
    room.now += 60 * DAY_MS;
    await room.cycle();
    await pruneItems(room.store, { before: room.now + 1, feedUrls: [`${room.site.url}/a`] });
    expect(await room.items()).toMatchObject([{ title: 'stays' }]);
    expect(await pruneItems(room.store, { before: room.now - DAY_MS, feedUrls: [] })).toBe(0);
    expect(await pruneItems(room.store, { before: room.now + 1, feedUrls: [] })).toBe(1);
    expect(await feedHealth(room.store)).toEqual([]);
  });
});
