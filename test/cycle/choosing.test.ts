import { expect, test } from 'vitest';
import { setPaused } from '../../src/cycle/publish/pace.ts';
import { HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { temporaryFolder } from '../support/folder.ts';
import { encodeLinkId } from '../support/google-news.ts';
import { halves } from '../support/images.ts';
import { rowsOf } from '../support/model-answers.ts';
import { FINE, inventedStory, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { newsroom } from '../support/newsroom.ts';

const reasonFor = (report, ending) => report.skipped.find(({ url }) => url.endsWith(ending))?.reason;

test('a first run on hundreds of items makes one post, in at most 4 calls and 15,000 input tokens', async () => {
  const outlets = [0, 1, 2].map((site) => Array.from({ length: 200 }, (_, n) => inventedStory(site * 200 + n)));
  const room = await newsroom({ outlets, model: true });

  const report = await room.cycle();

  expect(report.funnel).toMatchObject({ feeds: 3, items: 600, shortlisted: 80, written: 1 });
  expect(await room.account.posts()).toHaveLength(1);
  expect(room.gemini.calls.length).toBeLessThanOrEqual(4);
  expect(room.gemini.calls.reduce((sum, call) => sum + call.inputTokens, 0)).toBeLessThanOrEqual(15_000);
  expect(room.gemini.calls[0].prompt).not.toContain('http');
});

test('the seed decides the order of the candidates', async () => {
  const room = await newsroom({
    outlets: [Array.from({ length: 8 }, (_, n) => inventedStory(n))],
    model: { select: { ranking: [] } },
  });
  async function orderWith(seed) {
    room.env.SKYDESK_SEED = seed;
    return (await room.cycle({ dryRun: true })).selection.question.candidates.map(({ title }) => title);
  }
  const first = await orderWith('1');
  expect(await orderWith('1')).toEqual(first);
  expect(await orderWith('2')).not.toEqual(first);
});

test('stale, blocked and promotional items never reach the model, and each has its reason', async () => {
  const items = [
    { ...STRIKE, at: Date.now() - 30 * HOUR_MS },
    { ...FINE, link: 'http://www.tabloid.example/nimbex-fine' },
    { ...TREATY, slug: 'deals', title: 'The 15 best headphone deals: save 60% with this promo code' },
    VACCINE,
  ];
  const room = await newsroom({
    outlets: [items],
    model: { select: { ranking: [] } },
    env: { SKYDESK_BLOCKED_DOMAINS: 'tabloid.example' },
  });

  const report = await room.cycle();

  expect(rowsOf(room.gemini.calls[0].prompt, 'candidates').map(({ line }) => line)).toEqual([
    expect.stringContaining('Marsh fever'),
  ]);
  expect([STRIKE.slug, FINE.slug, 'deals'].map((slug) => reasonFor(report, slug))).toEqual([
    expect.stringContaining('stale'),
    expect.stringContaining('blocked'),
    expect.stringContaining('promotional'),
  ]);
});

test('when nothing is worth posting, the model is not asked again until something is new', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], model: { select: { ranking: [] } } });
  expect([(await room.cycle()).outcome, (await room.cycle()).reason]).toEqual([
    'nothing-to-post',
    expect.stringContaining('Nothing is new'),
  ]);
  expect(room.gemini.calls).toHaveLength(1);
  room.sites[0].articles.push(STRIKE);
  await room.cycle();
  expect(room.gemini.calls).toHaveLength(2);
});

test('an unchanged feed still offers its fresh items', async () => {
  const room = await newsroom({ outlets: [[VACCINE, STRIKE]] });
  await room.cycle();
  expect(await room.cycle()).toMatchObject({ outcome: 'posted', feeds: { read: 0, unchanged: 1 } });
  expect(new Set(await room.postedLinks()).size).toBe(2);
});

test.each([
  ['answers 504', (_request, response) => response.writeHead(504).end(), /504/],
  ['hangs', () => {}, /time|within/i],
  ['serves a page', (_request, response) => response.end('<!doctype html><html><body>Hello</body></html>'), /page/i],
])('when one feed %s, the others are used and the report says why', async (_fault, route, reason) => {
  const room = await newsroom({
    outlets: [[], [VACCINE]],
    env: { SKYDESK_REQUEST_TIMEOUT_SECONDS: '3' },
  });
  room.sites[0].routes['/feed.xml'] = route;
  const report = await room.cycle();
  expect(report.outcome).toBe('posted');
  expect(reasonFor(report, room.sites[0].feedUrl)).toMatch(reason);
});

test('a cycle fails when no feed can be read', async () => {
  const room = await newsroom();
  room.sites[0].routes['/feed.xml'] = (_request, response) => response.writeHead(500).end();
  expect(await room.cycle()).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('No feed') });
});

const challenge = (_request, response) =>
  response
    .writeHead(403, { 'cf-mitigated': 'challenge', 'content-type': 'text/html' })
    .end('<title>Just a moment...</title>');

const paywall = (_request, response) => response.end(articlePage({ ...TREATY, free: false }));

test.each([
  ['a paywall', paywall, 'paywalled'],
  ['a bot challenge', challenge, 'blocked'],
])("behind %s, another outlet's report is tried before the next story", async (_wall, wall, access) => {
  const room = await newsroom({ outlets: [[TREATY], [TREATY.again, VACCINE]] });
  const { post: favourite } = await room.cycle({ dryRun: true });
  const { origin, pathname } = new URL(favourite.url);
  room.sites.find(({ url }) => url === origin).routes[pathname] = wall;

  const report = await room.cycle();

  expect(reasonFor(report, pathname)).toContain(access);
  expect(report.post).toMatchObject({ status: 'posted', text: expect.stringContaining('Orrin') });
  expect(new URL(report.post.url).origin).not.toBe(origin);
});

test('a walled story is fetched once, and again only when the settings change', async () => {
  const html = `<html><head><title>${VACCINE.title}</title><meta property="article:content_tier" content="metered"></head>
    <body><article><p>${VACCINE.paragraphs.join('</p><p>')}</p></article></body></html>`;
  const room = await newsroom({ outlets: [[{ ...VACCINE, html }]] });
  await room.cycle();
  expect(reasonFor(await room.cycle(), VACCINE.slug)).toMatch(/set aside earlier: metered/);
  expect(room.sites[0].hits(`/${VACCINE.slug}`)).toBe(1);
  room.env.SKYDESK_ALLOW_METERED = 'true';
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a page that fails is tried once more, rested, and then tried again', async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  const [site] = room.sites;
  site.routes[`/${VACCINE.slug}`] = (_request, response) => response.writeHead(500).end();
  for (let n = 0; n < 3; n++) await room.cycle();
  expect(site.hits(`/${VACCINE.slug}`)).toBe(2);
  delete site.routes[`/${VACCINE.slug}`];
  room.skip(3 * HOUR_MS);
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a known paywall is refused after a redirect too, without being requested', async () => {
  const room = await newsroom({ outlets: [[VACCINE], []] });
  const [site, walled] = room.sites;
  room.env.SKYDESK_PAYWALLED_DOMAINS = walled.host;
  site.routes[`/${VACCINE.slug}`] = (_request, response) =>
    response.writeHead(302, { location: `${walled.url}/story` }).end();
  expect(reasonFor(await room.cycle(), VACCINE.slug)).toContain('paywalled');
  expect(walled.hits('/story')).toBe(0);
});

test('a link to a private address that is not allowed is never requested', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], env: { SKYDESK_ALLOW_HOSTS: '' } });
  expect(reasonFor(await room.cycle(), VACCINE.slug)).toContain('SKYDESK_ALLOW_HOSTS');
  expect(room.sites[0].requests.map(({ url }) => url)).toEqual(['/feed.xml']);
});

test('a Google News item from a paywalled outlet gives way to its related coverage', async () => {
  const room = await newsroom({
    outlets: [[{ ...TREATY.again, unlisted: true }]],
    env: { SKYDESK_PAYWALLED_DOMAINS: 'ledger.example' },
  });
  const [site] = room.sites;
  const free = `${site.url}/${TREATY.again.slug}`;
  const link = (url) => `${site.url}/rss/articles/${encodeLinkId(url)}?oc=5`;
  const entry = (url, title, name) => `<li><a href="${link(url)}">${title}</a>&nbsp;&nbsp;<font>${name}</font></li>`;
  const walled = 'http://ledger.example/treaty';
  site.routes['/feed.xml'] = (_request, response) =>
    response.end(`<rss version="2.0"><channel><generator>NFE/5.0</generator><title>Top stories</title><item>
      <title>${TREATY.title} - Ledger</title><link>${link(walled)}</link><source url="http://ledger.example">Ledger</source>
      <description><![CDATA[<ol>${entry(walled, TREATY.title, 'Ledger')}${entry(free, TREATY.again.title, 'Harbour Post')}</ol>]]></description>
      </item></channel></rss>`);
  await room.cycle();
  expect(await room.postedLinks()).toEqual([free]);
});

test('the least gap and a pause end a cycle before any request, but not a dry run', async () => {
  const room = await newsroom({ outlets: [[VACCINE, STRIKE]], env: { SKYDESK_MIN_GAP_MINUTES: '20' } });
  await room.cycle();
  expect((await room.cycle()).reason).toContain('least gap');
  room.skip(21 * MINUTE_MS);
  await room.services(({ store }) => setPaused(store, true));
  expect((await room.cycle()).reason).toContain('paused');
  expect(room.sites[0].hits('/feed.xml')).toBe(1);
  expect((await room.cycle({ dryRun: true })).outcome).toBe('dry-run');
  await room.services(({ store }) => setPaused(store, false));
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a cycle that passes its time limit fails with that reason', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], env: { SKYDESK_CYCLE_TIMEOUT_SECONDS: '1' } });
  room.sites[0].routes[`/${VACCINE.slug}`] = () => {};
  expect(await room.cycle()).toMatchObject({
    outcome: 'failed',
    reason: expect.stringContaining('limit of 1 seconds'),
  });
  expect(await room.account.posts()).toEqual([]);
});

test.each([
  ['built-in', { outcome: 'posted', post: { editor: 'built-in' } }],
  ['skip', { outcome: 'failed' }],
])('with a wrong key and whenModelsFail=%s, the fault is told once and not retried', async (policy, ending) => {
  const env = { GEMINI_API_KEY: 'a-wrong-key', SKYDESK_WHEN_MODELS_FAIL: policy };
  const room = await newsroom({ outlets: [[VACCINE, STRIKE]], model: true, env });
  expect(await room.cycle()).toMatchObject({ ...ending, notices: [expect.stringContaining('GEMINI_API_KEY')] });
  expect(await room.cycle()).toMatchObject({ ...ending, notices: [] });
  expect(room.gemini.calls).toHaveLength(1);
});

test("without a picture on the page, the feed's is used", async () => {
  const room = await newsroom();
  const [site] = room.sites;
  const picture = await halves(800, 450).png().toBuffer();
  site.articles.push({ ...VACCINE, feedImage: `${site.url}/lab.png` });
  site.routes['/lab.png'] = (_request, response) =>
    response.writeHead(200, { 'content-type': 'image/png' }).end(picture);
  await room.cycle();
  expect((await room.account.posts())[0].value.embed.external.thumb.mimeType).toBe('image/jpeg');
});

test('a cycle with no model warns that an edited prompt has no effect', async () => {
  const prompts = temporaryFolder({ 'select.md': 'Choose only ferry news.\n{{candidates}}' });
  const room = await newsroom({ env: { SKYDESK_PROMPTS_DIR: prompts } });
  const warnings = [];
  await room.cycle({ dryRun: true, log: { ...silentLog, warn: (_, message) => warnings.push(message) } });
  expect(warnings).toContainEqual(expect.stringContaining('select.md have no effect'));
});
