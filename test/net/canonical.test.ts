import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cleanUrl, isRedirector, linkKey, outletOf, webUrl } from '../../src/net/canonical.ts';
import { encodeLinkId } from '../support/google-news.ts';

const ARTICLE = 'https://www.herald.example/world/pier-reopens';
const OPAQUE = encodeLinkId('AU_yqLabcdef');
const bing = (url) => `http://www.bing.com/news/apiclick.aspx?ref=FexRss&aid=&tid=7&url=${encodeURIComponent(url)}&c=1`;
const seeded = { seed: 2026, numRuns: 500 };
const links = fc.webUrl({ withQueryParameters: true, withFragments: true, authoritySettings: { withPort: true } });

describe('webUrl', () => {
  test.each([
    'javascript:alert(1)',
    'file:///news.html',
    'ftp://herald.example/',
    'data:text/html,a',
    '',
    'http://',
    '/a',
  ])('has no URL for "%s"', (text) => expect(webUrl(text)).toBeUndefined());

  test('resolves a relative link, and needs no sound base for an absolute one', () => {
    expect(webUrl('../sport', ARTICLE).href).toBe('https://www.herald.example/sport');
    expect(webUrl(ARTICLE, 'not a base').href).toBe(ARTICLE);
  });
});

describe('cleanUrl', () => {
  test.each([
    ['campaign tags', `${ARTICLE}?utm_source=rss&UTM_Medium=feed&fbclid=1&ref=rss`],
    ['twice-escaped campaign tags', `${ARTICLE}?utm_source=rss&amp;utm_medium=feed`],
    ['a fragment', `${ARTICLE}#comments`],
    ['a login', ARTICLE.replace('//', '//ann:secret@')],
    ['a Bing wrapper', bing(`${ARTICLE}?ocid=1`)],
    ['a Google Alerts wrapper', `https://www.google.com/url?rct=j&url=${ARTICLE}&ct=ga`],
    ['one wrapper inside another', `https://www.google.co.uk/url?q=${encodeURIComponent(bing(ARTICLE))}`],
    ['an old Google News id', `https://news.google.com/rss/articles/${encodeLinkId(ARTICLE, `${ARTICLE}/amp`)}?oc=5`],
    [
      'the AMP cache',
      'https://www-herald-example.cdn.ampproject.org/v/s/www.herald.example/world/pier-reopens?amp_js_v=1',
    ],
    ['the AMP viewer', 'https://www.google.com/amp/s/www.herald.example/world/pier-reopens'],
  ])('removes %s', (_name, link) => expect(cleanUrl(link)).toBe(ARTICLE));

  test.each([
    ['parameters that name the article', 'https://herald.example/story.php?id=7&ref=A12&source=archive&cid=9'],
    ['order and encoding', 'https://herald.example/a%2Fb?z=a+b&a=%7e%20,&flag&q=%E9'],
    ['a hash-bang route', 'https://herald.example/#!/story/7'],
    ['a hash route', 'https://herald.example/#/story/7'],
    ['an AMP path, which may be the only one that works', `${ARTICLE}/amp/`],
    ['a wrapper around a script', bing('javascript:alert(1)').replace('ref=FexRss&', '')],
    ['a lookalike of a wrapper', `https://google.com.herald.example/url?url=${ARTICLE}`],
    ['what is no link', 'not a link'],
  ])('keeps %s', (_name, link) => expect(cleanUrl(link)).toBe(link));
});

describe('linkKey', () => {
  test.each([
    'http://herald.example/world/pier-reopens/',
    'https://WWW.Herald.example.:443/world/pier%2dreopens?utm_campaign=x#top',
    'https://amp.herald.example/world/pier-reopens',
    'https://m.herald.example/amp/world/pier-reopens',
    `${ARTICLE}/amp/`,
    `${ARTICLE}.amp`,
    `${ARTICLE}?amp=1`,
    `${ARTICLE}?outputType=amp`,
    bing(ARTICLE),
  ])('takes %s for the same article', (link) => expect(linkKey(link)).toBe(linkKey(ARTICLE)));

  test.each([
    ['https://herald.example/?b=2&a=1', 'https://herald.example?a=1&b=2'],
    ['https://herald.example/pier.amp.html', 'https://herald.example/pier.html'],
    [`https://news.google.com/rss/articles/${OPAQUE}?oc=5`, `https://news.google.com/read/${OPAQUE}?hl=en`],
  ])('joins %s and %s', (a, b) => expect(linkKey(a)).toBe(linkKey(b)));

  test.each([
    ['https://herald.example/?p=1', 'https://herald.example/?p=2'],
    ['https://herald.example/#!/1', 'https://herald.example/#!/2'],
    ['https://herald.example/aB', 'https://herald.example/ab'],
    ['https://herald.example/a%2Fb', 'https://herald.example/a/b'],
    ['https://herald.example/amp-sales', 'https://herald.example/sales'],
    ['https://herald.example:8080/a', 'https://herald.example/a'],
    ['https://amp.example/a', 'https://m.example/a'],
    [`${ARTICLE}/${'x'.repeat(900)}1`, `${ARTICLE}/${'x'.repeat(900)}2`],
  ])('tells apart pair %#', (a, b) => expect(linkKey(a)).not.toBe(linkKey(b)));
});

test.each([
  ['https://live.news.herald.co.uk/a', 'herald.co.uk'],
  ['https://selwyn.blogspot.com/a', 'selwyn.blogspot.com'],
  ['http://127.0.0.1:8080/a', '127.0.0.1:8080'],
  ['http://[::1]:8080/a', '[::1]:8080'],
  ['http://localhost:81/a', 'localhost:81'],
  ['nonsense', ''],
])('the outlet of %s is "%s"', (link, outlet) => expect(outletOf(link)).toBe(outlet));

test.each([
  [`https://news.google.com/rss/articles/${OPAQUE}`, true],
  [`http://127.0.0.1:8080/rss/articles/${OPAQUE}`, true],
  ['https://feedproxy.google.com/~r/herald/~3/abc/', true],
  [bing('javascript:alert(1)'), true],
  [`https://news.google.com/rss/articles/${encodeLinkId(ARTICLE)}`, false],
  ['https://herald.example/articles/c4gx7k2m9pqo', false],
  [bing(ARTICLE), false],
])('%s is a redirector: %s', (link, expected) => expect(isRedirector(link)).toBe(expected));

describe('for any input', () => {
  test('nothing throws, and a key has at most 500 characters', () => {
    const noise = fc.string({ unit: 'binary', maxLength: 700, size: 'max' });
    const texts = fc.oneof(
      noise,
      noise.map((text) => `https://${text}`),
      noise.map((text) => `${ARTICLE}?${text}`),
      noise.map(bing),
    );
    fc.assert(
      fc.property(texts, (text) => {
        for (const read of [cleanUrl, outletOf, isRedirector]) expect(read(text)).toBeDefined();
        expect(linkKey(text).length).toBeLessThanOrEqual(500);
      }),
      seeded,
    );
  });

  test('cleaning twice changes nothing, and never changes the key', () => {
    fc.assert(
      fc.property(links, (link) => {
        expect(cleanUrl(cleanUrl(link))).toBe(cleanUrl(link));
        expect(linkKey(cleanUrl(link))).toBe(linkKey(link));
      }),
      seeded,
    );
  });

  test('tracking and wrapping come off without a trace', () => {
    fc.assert(
      fc.property(links, (link) => {
        const tracked = new URL(link);
        tracked.search = `?utm_source=a&${tracked.search.slice(1)}&gclid=b`;
        expect(cleanUrl(bing(tracked.href))).toBe(cleanUrl(link));
      }),
      seeded,
    );
  });
});

test.each([
  ['/view?id=7&PHPSESSID=abcdef', '/view?id=7'],
  ['/view?sid=0123456789abcdef0123456789abcdef&id=7', '/view?id=7'],
  ['/view?id=7&shop_session=k3J9x0QpL2mZ8vB1', '/view?id=7'],
  ['/view.do;jsessionid=A1B2.node1?id=7', '/view.do?id=7'],
  ['/(S(lit3py55t21z5v55vlm25s55))/view.aspx?id=7', '/view.aspx?id=7'],
  ['/bill?session=2026&sid=481516', '/bill?session=2026&sid=481516'],
  ['/wiki/Averly_(port)/', '/wiki/Averly_(port)/'],
])('%s is posted without a session id, as %s', (path, cleaned) => {
  expect(cleanUrl(`https://herald.example${path}`)).toBe(`https://herald.example${cleaned}`);
});
