import { describe, expect, test } from 'vitest';
import { collect, movedNotices } from '../../src/collect/collect.ts';
import { feedCandidates } from '../../src/collect/discover.ts';
import { findSource, sourceFor } from '../../src/collect/find-source.ts';
import { DAY_MS } from '../../src/runtime/clock.ts';
import { feedAddresses } from '../../src/store/feeds.ts';
import { itemsSince, pruneItems } from '../../src/store/items.ts';
import { temporaryStore } from '../support/store.ts';
import { answer, redirect, site, testClient } from '../support/web.ts';

const NOW = Date.UTC(2026, 2, 3);
const SETTINGS = { language: 'en', maxAgeHours: 24 };
const KEY = 'm4Tq9Zx2Lw7Rb1Vd';

const link = (href, title = '', type = 'application/rss+xml') =>
  `<link rel="alternate" type="${type}" title="${title}" href="${href}">`;
const page = (...links) => `<!doctype html><html><head>${links.join('')}</head><body></body></html>`;
const feed = ({ at = NOW, url = 'https://courier.example/ferry' } = {}) =>
  `<rss><channel><title>The Courier</title><link>https://courier.example/</link><item><title>Ferry returns</title>
    <link>${url}</link><pubDate>${new Date(at).toUTCString()}</pubDate></item></channel></rss>`;

test.each([
  ['the main feed after its comments', '/', page(link('/comments/feed/'), link('/feed/')), '/feed/'],
  ['it by the title alone', '/', page(link('/?f=2', 'Kurier » Kommentar-Feed'), link('/?f=1', 'Kurier')), '/?f=1'],
  ["the whole site's after a section's", '/', page(link('/sport/rss'), link('/rss/all.xml')), '/rss/all.xml'],
  ['articles before a podcast', '/', page(link('/talk.xml', 'Podcast'), link('/daily.xml')), '/daily.xml'],
  ["a section's own on its page", '/tag/tides/', page(link('/feed/'), link('/tag/tides/feed/')), '/tag/tides/feed/'],
  [
    'a feed and not the API',
    '/',
    page(link('/wp-json/', '', 'application/json'), link('/a.json', '', 'application/feed+json')),
    '/a.json',
  ],
  ['none that is commented out', '/', page(`<!-- ${link('/feed')} -->`, link('/daily.xml')), '/daily.xml'],
  [
    'loose markup',
    '/',
    "<BASE href=/en/><LINK TYPE = 'Application/Atom+XML' REL='feed alternate' HREF='a?b=1&amp;c'>",
    '/en/a?b=1&c',
  ],
  ['only a web address', '/', page(link('file:///feed.xml'), link('//me:pw@a.example/daily.xml#top')), '/daily.xml'],
])('chooses %s', (_what, path, html, expected) => {
  const [[first]] = feedCandidates(html, { url: `https://a.example${path}`, isHome: path === '/' });
  expect(first.url).toBe(`https://a.example${expected}`);
});

describe('finding a source', () => {
  async function find(routes, path = '/') {
    const outlet = await site(routes);
    const deps = { http: testClient({ allowHosts: [outlet.host] }), clock: () => NOW, settings: SETTINGS };
    return { outlet, found: await findSource(outlet.host + path, deps) };
  }

  test.each([
    ['that is advertised', { '/': page(link('/a')), '/a': feed() }, '/a'],
    ['after a dead one', { '/': page(link('/a'), link('/b')), '/b': feed() }, '/b'],
    [
      'after an abandoned one',
      { '/': page(link('/a'), link('/b')), '/a': feed({ at: NOW - 400 * DAY_MS }), '/b': feed() },
      '/b',
    ],
    [
      'at a usual path, where every other is a page',
      { '*': page(link('/comments')), '/index.xml': feed() },
      '/index.xml',
    ],
    ['behind a redirect to an edition', { '/': redirect('/uk/news/'), '/uk/news/': page(), '/rss': feed() }, '/rss'],
    [
      'that the page only links to',
      { '/': '<html><a href="/out/rss.php">RSS</a>', '/out/rss.php': feed() },
      '/out/rss.php',
    ],
    ['of a site that turns bots away', { '/': answer(403), '/feed': feed() }, '/feed'],
  ])("finds a home page's feed %s", async (_how, routes, path) => {
    const { outlet, found } = await find(routes);
    expect(found.source).toEqual({ url: outlet.url + path, title: 'The Courier', topic: null, discovered: true });
    expect(found.summary).toContain('The Courier lists 1 article');
  });

  test.each([
    ['a site with no feed', { '/': page() }, '/', 'no feed was found'],
    ['a mistyped feed', { '*': page(link('/b')), '/b': feed() }, '/tides.xml', 'It advertises the feed'],
    ['a dead feed', { '/': page(link('/a')) }, '/', '/a could not be read: The feed answered 404'],
    ["a section with only the site's feed", { '/tides': page(), '/feed': feed() }, '/tides', "or the site's home page"],
    [
      'a section sent to the home page',
      { '/tides': redirect('/', 301), '/': page(link('/b')), '/b': feed() },
      '/tides',
      'out of date',
    ],
  ])('says what is wrong with %s', async (_what, routes, path, reason) => {
    expect((await find(routes, path)).found).toEqual({ kind: 'none', reason: expect.stringContaining(reason) });
  });

  test('does not follow a page to a private address', async () => {
    const inner = await site({ '/feed': feed() });
    const { found } = await find({ '/': page(link(`${inner.url}/feed`)) });
    expect(found.reason).toContain('is a private address');
    expect(inner.connections()).toBe(0);
  });

  test.each([
    ['en', 'hl=en-US&gl=US&ceid=US:en'],
    ['en-GB', 'hl=en-GB&gl=GB&ceid=GB:en'],
    ['de', 'hl=de&gl=DE&ceid=DE:de'],
    ['de-LU', 'hl=de&gl=DE&ceid=DE:de'],
    ['pt-BR', 'hl=pt-BR&gl=BR&ceid=BR:pt-419'],
    ['es-419', 'hl=es-419&gl=MX&ceid=MX:es-419'],
    ['zh-MO', 'hl=zh-TW&gl=TW&ceid=TW:zh-Hant'],
    ['nb', 'hl=no&gl=NO&ceid=NO:no'],
  ])('a phrase becomes a Google News search in %s', (language, edition) => {
    expect(sourceFor('R&D  tax', { settings: { language, maxAgeHours: 36 } })).toMatchObject({
      url: `https://news.google.com/rss/search?q=R%26D+tax+when%3A2d&${edition}`,
      title: 'Google News: R&D tax',
    });
  });

  test.each([
    ['htps://a.example/', 'en', 'is not a web address'],
    ['feeds.opml', 'en', 'is not a web address'],
    [' ', 'en', 'Give an address'],
    ['1, 2', 'en', 'no word to search for'],
    ['tide tables', 'cy', 'no edition in "cy"'],
  ])('"%s" in %s is refused', (written, language, reason) => {
    expect(sourceFor(written, { settings: { ...SETTINGS, language } }).reason).toContain(reason);
  });
});

describe('in a cycle', () => {
  /** Each cycle is a day after the last, so that no feed is still being left alone. */
  async function newsroom(routes, path, marks = {}) {
    const outlet = await site(routes);
    const store = await temporaryStore();
    const logged = [];
    const note = (...line) => logged.push(line);
    const room = { outlet, store, logged, allowHosts: [outlet.host], now: NOW, url: outlet.url + path, asked: [] };
    room.cycle = async () => {
      const before = outlet.requests.length;
      room.now += DAY_MS;
      const deps = { store, clock: () => room.now, log: { info: note, warn: note }, maxAgeMs: 30 * DAY_MS };
      const sources = [{ url: room.url, title: null, topic: null, ...marks }];
      const [result] = await collect(sources, { ...deps, http: testClient({ allowHosts: room.allowHosts }) });
      room.asked = outlet.paths().slice(before);
      return result;
    };
    return room;
  }

  test('a home page is searched once, and again when its feed is gone', async () => {
    const routes = { '/': page(link('/a')), '/a': feed() };
    const room = await newsroom(routes, '/');
    expect(await room.cycle()).toMatchObject({ status: 'read', items: 1 });
    expect(await itemsSince(room.store, 0)).toMatchObject([{ feedUrl: room.url }]);
    expect(await room.cycle()).toMatchObject({ status: 'unchanged' });
    expect(room.asked).toEqual(['/a']);

    routes['/a'] = answer(503);
    expect(await room.cycle()).toMatchObject({ status: 'failed' });
    expect(room.asked).toEqual(['/a']);

    Object.assign(routes, { '/': page(link('/b')), '/a': answer(404), '/b': feed() });
    expect(await room.cycle()).toMatchObject({ status: 'read' });
    await room.cycle();
    expect(room.asked).toEqual(['/b']);

    await pruneItems(room.store, { before: room.now + 1, feedUrls: [] });
    expect(await feedAddresses(room.store)).toEqual(new Map());
  });

  test("a feed that turns into a page is not swapped for that page's feed", async () => {
    const routes = { '/tides': feed(), '/all': feed() };
    const room = await newsroom(routes, '/tides');
    await room.cycle();
    routes['/tides'] = page(link('/all'));
    expect(await room.cycle()).toMatchObject({ status: 'failed', error: expect.stringContaining('HTML page') });
    expect(room.asked).toEqual(['/tides']);
  });

  test.each([
    ['found in a page', (url) => page(link(url))],
    ['given by a redirect', (url) => redirect(url, 301)],
  ])('an address %s is still guarded once it is remembered', async (_how, route) => {
    const inner = await site({ '/feed': feed() });
    const room = await newsroom({ '/': route(`${inner.url}/feed`) }, '/');
    room.allowHosts = [inner.host];
    expect(await room.cycle()).toMatchObject({ status: 'read' });
    room.allowHosts = [];
    expect(await room.cycle()).toMatchObject({ status: 'failed', error: expect.stringContaining('private address') });
    expect(inner.paths()).toEqual(['/feed']);
  });

  test('a listed address that is marked as discovered is guarded', async () => {
    const room = await newsroom({ '/feed': feed() }, '/feed', { discovered: true });
    room.allowHosts = [];
    expect(await room.cycle()).toMatchObject({ error: expect.stringContaining('private address') });
    expect(room.asked).toEqual([]);
  });

  test.each([301, 308])('a feed that answers %i is reported once, and read at its new address', async (status) => {
    const routes = { '/old': redirect('/new', status), '/new': feed() };
    const room = await newsroom(routes, '/old');
    room.allowHosts = [];
    room.url = room.url.replace('//', '//me:marzipan@');
    expect(movedNotices([await room.cycle()])).toEqual([expect.stringContaining(`/old is now ${room.outlet.url}/new`)]);
    expect(movedNotices([await room.cycle()])).toEqual([]);
    expect(room.asked).toEqual(['/new']);
    expect(room.outlet.requests.at(-1).headers.authorization).toBe(`Basic ${btoa('me:marzipan')}`);

    Object.assign(routes, { '/old': feed(), '/new': answer(404) });
    expect(await room.cycle()).toMatchObject({ status: 'read' });
    expect(await feedAddresses(room.store)).toEqual(new Map());
  });

  test.each([
    ['a temporary redirect', { '/old': redirect('/new', 302) }, '/old'],
    ['a move behind a temporary redirect', { '/old': redirect('/via', 307), '/via': redirect('/new', 301) }, '/old'],
    ['a temporary redirect behind a move', { '/old': redirect('/via', 301), '/via': redirect('/new', 302) }, '/via'],
    ['a move to what is no feed', { '/old': redirect('/gone', 301) }, '/old'],
  ])('%s is not remembered', async (_what, routes, first) => {
    const room = await newsroom({ ...routes, '/new': feed() }, '/old');
    await room.cycle();
    await room.cycle();
    expect(room.asked[0]).toBe(first);
  });

  test("a private feed's key is in no result, log line or link", async () => {
    const routes = {
      '*': redirect(`/v2/${KEY}`, 301),
      [`/v2/${KEY}`]: feed({ url: `https://courier.example/a?t=${KEY}` }),
    };
    const room = await newsroom(routes, `/rss?member=${KEY}`);
    const results = [await room.cycle()];
    routes[`/v2/${KEY}`] = page(link('?as=atom'));
    results.push(await room.cycle());
    expect(results).toMatchObject([{ movedTo: `${room.outlet.url}/v2/[redacted]` }, { status: 'failed' }]);
    expect(await itemsSince(room.store, 0)).toMatchObject([{ url: 'https://courier.example/a' }]);
    expect(JSON.stringify([results, room.logged])).not.toContain(KEY);
  });
});
