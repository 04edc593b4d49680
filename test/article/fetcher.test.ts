import { describe, expect, onTestFinished, test } from 'vitest';
import { createArticleFetcher } from '../../src/article/fetcher.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { encodeLinkId, startGoogleNews } from '../support/google-news.ts';
import { articlePage, STORY_HTML, scriptPage } from '../support/served-pages.ts';
import { answer, redirect, site, testClient } from '../support/web.ts';

const HTML = { 'content-type': 'text/html' };
const NO_BROWSER = { chromiumPath: '/no/such/chromium' };
const refresh = (url) => `<meta http-equiv="refresh" content="0; url=${url}">`;
const containing = (text) => expect.stringContaining(text);

function fetcherWith({ allowHosts = ['127.0.0.1'], ...deps } = {}) {
  const http = testClient({ allowHosts, names: { 't.co': ['127.0.0.1'] } });
  const fetcher = createArticleFetcher({ http, log: silentLog, ...deps });
  onTestFinished(() => fetcher.close());
  return fetcher;
}

async function googleNews(mode) {
  const google = await startGoogleNews(mode);
  onTestFinished(() => google.close());
  return google;
}

describe('over HTTP', () => {
  test('follows a wrapper, a redirect and a refresh to a clean link, with no browser', async () => {
    const news = await site({
      '/a': redirect('/b'),
      '/b': refresh('/story?id=7&amp;utm_source=x#top'),
      '/story': articlePage(),
    });
    const outcome = await fetcherWith(NO_BROWSER).fetch(
      `https://news.google.com/rss/articles/${encodeLinkId(`${news.url}/a`)}`,
    );
    expect(outcome).toMatchObject({
      via: ['unwrapping', 'redirect', 'meta-refresh'],
      article: { url: `${news.url}/story?id=7`, access: 'free', text: containing('harbour board') },
    });
  });

  test('gets through a site that insists on a cookie and a tracking parameter', async () => {
    const news = await site({
      '/story': answer(302, { location: '/story?guccounter=1', 'set-cookie': 'seen=1' }),
      '/story?guccounter=1': (request, response) => response.end(request.headers.cookie && articlePage()),
    });
    expect((await fetcherWith().fetch(`${news.url}/story`)).article).toMatchObject({
      url: `${news.url}/story`,
      access: 'free',
    });
  });

  test('decodes a page by its declared character set, and prefers its canonical address', async () => {
    const html = articlePage('<link rel="canonical" href="/story">');
    const news = await site({
      '/story/amp': answer(200, { 'content-type': 'text/html; charset=latin1' }, Buffer.from(html, 'latin1')),
    });
    const { article } = await fetcherWith().fetch(`${news.url}/story/amp`);
    expect(article).toMatchObject({ url: `${news.url}/story`, text: containing('Sélwyn') });
  });

  test.each([
    ['a missing page', answer(404, HTML, articlePage()), 'answered 404'],
    ['a PDF', answer(200, { 'content-type': 'application/pdf' }, '%PDF-1.7'), 'application/pdf'],
    ['an unlabelled file', answer(200, {}, 'ID3'), 'not to a web page'],
    ['a loop', redirect('/story'), 'more than 10 times'],
    ['a redirect to another scheme', redirect('file:///story'), 'not http or https'],
  ])('%s fails with its reason', async (_name, route, reason) => {
    const news = await site({ '/story': route });
    expect(await fetcherWith().fetch(`${news.url}/story`)).toMatchObject({
      kind: 'failed',
      url: `${news.url}/story`,
      reason: containing(reason),
    });
  });

  test('a refresh cannot lead to a private address', async () => {
    const inside = await site();
    const news = await site({ '/a': refresh(inside.url) });
    expect((await fetcherWith({ allowHosts: [news.host] }).fetch(`${news.url}/a`)).reason).toContain(
      'SKYDESK_ALLOW_HOSTS',
    );
    expect(inside.connections()).toBe(0);
  });

  test.each([
    ['a redirect', redirect],
    ['a refresh', refresh],
    ['a script', (url) => scriptPage(`location.href = '${url}'`)],
  ])('a known paywall behind %s is never contacted', async (_name, leadTo) => {
    const wall = await site({ '*': articlePage() });
    const news = await site({ '/a': leadTo(`${wall.url}/story`) });
    const fetcher = fetcherWith({ refuse: (url) => (url.startsWith(wall.url) ? 'paywalled' : undefined) });
    expect(await fetcher.fetch(`${news.url}/a`)).toEqual({
      kind: 'refused',
      url: `${wall.url}/story`,
      reason: 'paywalled',
    });
    expect(wall.connections()).toBe(0);
  });

  test.each([200, 403])(
    'a challenge with status %i is blocked: neither its refresh nor its script is followed',
    async (status) => {
      const html = `<title>Just a moment...</title>${refresh('/passed')}<script>fetch('/solved'); window._cf_chl_opt = {}</script>`;
      const news = await site({ '/story': answer(status, { ...HTML, 'cf-mitigated': 'challenge' }, html) });
      expect((await fetcherWith().fetch(`${news.url}/story`)).article.access).toBe('blocked');
      expect(news.paths()).toEqual(['/robots.txt', '/story']);
    },
  );

  test("a shortener's fallback refresh is followed, but its own page is never the article", async () => {
    const news = await site({ '/story': articlePage() });
    const short = await site({ '/a': `<noscript>${refresh(`${news.url}/story`)}</noscript>`, '/b': articlePage() });
    const fetcher = fetcherWith(NO_BROWSER);
    expect((await fetcher.fetch(`http://t.co:${short.port}/a`)).article.url).toBe(`${news.url}/story`);
    expect((await fetcher.fetch(`http://t.co:${short.port}/b`)).kind).toBe('unresolved');
    expect(short.paths()).toEqual(['/a', '/b']);
  });
});

describe('robots.txt', () => {
  test.each([
    ['bars everyone', 'User-agent: *\nDisallow: /', 'disallowed'],
    ['bars us by name, with a byte-order mark', '\ufeffUSER-AGENT: skydesk\r\nDisallow: /sto*\r\n', 'disallowed'],
    ['bars everyone but us', 'User-agent: *\nDisallow: /\n\nUser-agent: Skydesk\nAllow: /', 'read'],
    ['bars other pages', 'User-agent: *\nDisallow: /search', 'read'],
    ['answers 403', answer(403, {}, 'User-agent: *\nDisallow: /'), 'read'],
    ['redirects for ever', redirect('/robots.txt'), 'read'],
    ['answers 503', answer(503), 'disallowed'],
    ['hangs up', (request) => request.socket.destroy(), 'failed'],
  ])('at the final publisher that %s', async (_name, robots, kind) => {
    const news = await site({ '/robots.txt': robots, '/story': articlePage() });
    const first = await site({ '/a': redirect(`${news.url}/story`) });
    expect((await fetcherWith().fetch(`${first.url}/a`)).kind).toBe(kind);
    expect(news.paths().includes('/story')).toBe(kind === 'read');
  });

  test('is asked once a site', async () => {
    const news = await site({ '/a': articlePage(), '/b': articlePage() });
    const fetcher = fetcherWith();
    await Promise.all([fetcher.fetch(`${news.url}/a`), fetcher.fetch(`${news.url}/b`)]);
    expect(news.paths().sort()).toEqual(['/a', '/b', '/robots.txt']);
  });
});

describe('Google News', () => {
  test.each(['working', 'chunked'])(
    'a %s decoding call resolves the link, and the cache spares the next',
    async (mode) => {
      const [google, news] = [await googleNews(mode), await site({ '/story': articlePage() })];
      const link = google.linkTo(`${news.url}/story?utm_source=google`);
      const resolveCache = new Map();
      const first = await fetcherWith({ resolveCache, ...NO_BROWSER }).fetch(link);
      expect(first).toMatchObject({ via: ['redirect', 'batchexecute'], article: { url: `${news.url}/story` } });
      google.requests.length = 0;
      const second = await fetcherWith({ resolveCache }).fetch(link);
      expect(second).toMatchObject({ via: ['cache'], article: { url: `${news.url}/story` } });
      expect(google.requests).toEqual([]);
    },
  );

  test.each([
    ['consent', 'consent page'],
    ['consent-in-place', 'consent page'],
    ['rate-limited', '429'],
    ['call-rate-limited', '429'],
    ['script-rate-limited', '429'],
  ])('after %s the link is unresolved, and Google is left alone for the cycle', async (mode, reason) => {
    const [google, news] = [await googleNews(mode), await site({ '/story': articlePage() })];
    const resolveCache = new Map();
    const fetcher = fetcherWith({ resolveCache });
    const unresolved = { kind: 'unresolved', reason: containing(reason) };
    expect(await fetcher.fetch(google.linkTo(`${news.url}/story`))).toMatchObject(unresolved);
    google.mode = 'working';
    google.requests.length = 0;
    expect(await fetcher.fetch(google.linkTo(`${news.url}/other`))).toMatchObject(unresolved);
    expect([google.requests, resolveCache.size]).toEqual([[], 0]);
    expect((await fetcher.fetch(`${google.url}/rss/articles/${encodeLinkId(`${news.url}/story`)}`)).kind).toBe('read');
  });

  test("when the call no longer works, the page's own script finds the way", async () => {
    const [google, news] = [await googleNews('call-changed'), await site({ '/story': articlePage() })];
    const outcome = await fetcherWith().fetch(google.linkTo(`${news.url}/story`));
    expect(outcome).toMatchObject({ via: ['redirect', 'browser'], article: { url: `${news.url}/story` } });
  });

  test.each([
    ['leads nowhere', { browserTimeoutMs: 500 }, 'led nowhere'],
    ['cannot be run', NO_BROWSER, 'apt-get install chromium'],
  ])('a page that %s is unresolved, however much text it has', async (_name, deps, reason) => {
    const google = await googleNews('dead-end');
    const outcome = await fetcherWith(deps).fetch(google.linkTo('https://herald.example/story'));
    expect(outcome).toMatchObject({ kind: 'unresolved', reason: containing(reason) });
  });
});

describe('pages that need a browser', () => {
  test('a delayed script redirect is followed', async () => {
    const news = await site({
      '/a': scriptPage("setTimeout(() => location.replace('/story'), 700)"),
      '/story': articlePage(),
    });
    const outcome = await fetcherWith().fetch(`${news.url}/a`);
    expect(outcome).toMatchObject({ via: ['browser'], article: { url: `${news.url}/story`, access: 'free' } });
    expect(news.paths()).toEqual(['/robots.txt', '/a', '/story']);
  });

  test('a page drawn by script is read, with the cookie that it was sent', async () => {
    const shell = scriptPage("fetch('/api').then((reply) => reply.text()).then((html) => { root.innerHTML = html })");
    const news = await site({
      '/story': answer(200, { ...HTML, 'set-cookie': ['a=1', 'b=2'] }, shell),
      '/api': (request, response) => response.end(request.headers.cookie === 'a=1; b=2' ? STORY_HTML : ''),
    });
    const outcome = await fetcherWith().fetch(`${news.url}/story`);
    expect(outcome).toMatchObject({ via: ['browser'], article: { access: 'free', text: containing('thick fog') } });
  });

  test('without Chromium the page says what was skipped and the fix, and other pages are still read', async () => {
    const news = await site({ '/a': scriptPage("location.replace('/story')"), '/story': articlePage() });
    const fetcher = fetcherWith(NO_BROWSER);
    expect((await fetcher.fetch(`${news.url}/a`)).article).toMatchObject({
      access: 'unreadable',
      signal: expect.stringMatching(/skipped.*\/no\/such\/chromium.*install/),
    });
    expect((await fetcher.fetch(`${news.url}/story`)).article.access).toBe('free');
  });
});
