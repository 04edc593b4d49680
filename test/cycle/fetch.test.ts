import { expect, test } from 'vitest';
import { linkKeysOf } from '../../src/cycle/fetch.ts';
import { linkKey } from '../../src/net/canonical.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { STRIKE, TREATY } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { newsroom } from '../support/newsroom.ts';

const roomWith = (...outlets) => newsroom({ outlets });
const reasons = (report) => report.skipped.map(({ reason }) => reason);
const dated = (name, at) => `<meta property="article:${name}_time" content="${new Date(at).toISOString()}">`;

test('a page that is not the item’s is passed over, and read again in the next cycle', async () => {
  const room = await roomWith([{ ...TREATY, html: articlePage(STRIKE) }]);
  expect(reasons(await room.cycle())).toEqual([expect.stringMatching(/^another page: .*ferry strike/)]);
  room.sites[0].articles = [TREATY];
  expect((await room.cycle()).post.title).toBe(TREATY.title);
});

test('an old article with a fresh date in the feed is not posted, or fetched again', async () => {
  const room = await roomWith([{ ...TREATY, head: dated('published', Date.UTC(2019, 2, 4)) }]);
  expect(reasons(await room.cycle())).toEqual(['stale: the page is from 2019-03-04, older than 24 hours']);
  await room.cycle();
  expect(room.sites[0].hits(`/${TREATY.slug}`)).toBe(1);
});

test('a story that began two days ago and was rewritten today is posted', async () => {
  const head = dated('published', Date.now() - 48 * HOUR_MS) + dated('modified', Date.now() - HOUR_MS);
  const room = await roomWith([{ ...TREATY, head }]);
  expect((await room.cycle()).outcome).toBe('posted');
});

test.each([
  ['feed', { category: 'Partner content' }, /promotional/],
  ['page', { head: '<meta property="article:section" content="Advertorial">' }, /^paid content/],
])('what its %s calls paid content is not posted', async (_, mark, reason) => {
  const report = await (await roomWith([{ ...TREATY, ...mark }])).cycle();
  expect(report.outcome).toBe('nothing-to-post');
  expect(reasons(report)).toEqual([expect.stringMatching(reason)]);
});

test('the card has the headline that the feed and the heading agree on', async () => {
  const html = articlePage(TREATY).replace(/(<title>|og:title" content=")[^<"]*/g, '$1All the news from the coast');
  expect((await (await roomWith([{ ...TREATY, html }])).cycle()).post.title).toBe(TREATY.title);
});

test.each([
  ['a topic page', 'https://post.example/topics/valdora-and-kestria-treaty', false],
  ['the original of a reprint', 'https://wire.example/world/valdora-and-kestria-sign-treaty', true],
])('a canonical link to %s is an identity only if it names the article', (_, canonicalUrl, counts) => {
  const url = 'https://post.example/valdora-and-kestria-sign-treaty';
  const keys = linkKeysOf({ url, key: linkKey(url) }, { url, canonicalUrl });
  expect(keys.includes(linkKey(canonicalUrl))).toBe(counts);
});
