import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { inventedStory, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { newsroom } from '../support/newsroom.ts';

/** A bot that has posted the treaty, an hour ago by its clock. */
async function afterPosting({ article = TREATY, model = undefined, env = {} } = {}) {
  const room = await newsroom({ outlets: [[article], []], model, env: { SKYDESK_HEADLINE_CARDS: 'false', ...env } });
  expect((await room.cycle()).outcome).toBe('posted');
  room.skip(HOUR_MS);
  return room;
}

async function expectNoSecondPost(room) {
  const report = await room.cycle();
  expect(report.outcome).toBe('nothing-to-post');
  expect(await room.account.posts()).toHaveLength(1);
  return report;
}

test('an edited headline with a new link is the same story', async () => {
  const room = await afterPosting();
  room.sites[0].articles = [
    { ...TREATY, slug: 'treaty-2', title: 'Neighbours settle long quarrel over dams', at: room.clock() },
  ];
  const [{ rkey }] = await room.account.posts();
  expect((await expectNoSecondPost(room)).skipped).toContainEqual(expect.objectContaining({ postId: rkey }));
});

test('a re-dated item is not posted again, long after the history window', async () => {
  const room = await afterPosting();
  room.skip(60 * DAY_MS);
  room.sites[0].articles = [];
  await room.cycle();
  room.skip(DAY_MS);
  await room.cycle();
  room.sites[0].articles = [{ ...TREATY, at: room.clock() }];
  await expectNoSecondPost(room);
});

test('a slow feed that shows one undated story for a week has it posted once', async () => {
  const room = await afterPosting({ article: { ...TREATY, at: null } });
  for (let day = 0; day < 7; day++) {
    await expectNoSecondPost(room);
    room.skip(DAY_MS);
  }
});

test.each([
  ['tracking and a fragment', (url) => `${url}?utm_source=rss&fbclid=1#top`],
  ['AMP', (url) => `${url}/amp`],
  ['a Bing wrapper', (url) => `http://www.bing.com/news/apiclick.aspx?ref=FexRss&tid=1&url=${encodeURIComponent(url)}`],
  ['a redirect', (url) => url.replace(TREATY.slug, 'short')],
])('a link that differs by %s is the same article, whatever its headline', async (_how, respell) => {
  const room = await afterPosting({ env: { SKYDESK_HISTORY_DAYS: '1' } });
  const [site, other] = room.sites;
  room.skip(3 * DAY_MS);
  site.routes['/short'] = (_request, response) => response.writeHead(301, { location: `/${TREATY.slug}` }).end();
  other.articles.push({ ...STRIKE, link: respell(`${site.url}/${TREATY.slug}`), at: room.clock() });
  await expectNoSecondPost(room);
});

test('a post that the operator deleted stays deleted', async () => {
  const room = await afterPosting();
  await room.account.deletePost((await room.account.posts())[0].rkey);
  await room.cycle();
  expect(await room.account.posts()).toEqual([]);
});

test("with a lost volume, neither the link nor another outlet's report is repeated", async () => {
  const room = await afterPosting();
  rmSync(room.env.SKYDESK_STATE_DIR, { recursive: true });
  room.sites[0].articles = [];
  room.sites[1].articles.push({ ...TREATY.again, at: room.clock() });
  await expectNoSecondPost(room);
});

test('with a lost volume, the least gap still holds', async () => {
  const room = await afterPosting({ env: { SKYDESK_MIN_GAP_MINUTES: '90' } });
  rmSync(room.env.SKYDESK_STATE_DIR, { recursive: true });
  room.sites[0].articles.push(VACCINE);
  expect((await expectNoSecondPost(room)).reason).toContain('least gap');
});

test("nothing is posted when the account's posts cannot be read", async () => {
  const room = await newsroom({ outlets: [[TREATY]] });
  room.proxy.fail('listRecords', { kind: 'server-error', times: 9 });
  expect(await room.cycle()).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('could not be read') });
  expect(await room.account.posts()).toEqual([]);
});

test('a link that the operator posted by hand counts as posted', async () => {
  const room = await newsroom({ outlets: [[TREATY]] });
  const external = { uri: `${room.sites[0].url}/${TREATY.slug}?utm_medium=me`, title: '', description: '' };
  await room.account.post({ text: 'Worth a read', embed: { $type: 'app.bsky.embed.external', external } });
  await expectNoSecondPost(room);
});

const RATIFIED = {
  slug: 'ratified',
  title: 'Valdora parliament rejects Orrin river treaty with Kestria',
  paragraphs: [
    'The parliament of Valdora voted 61 to 39 on Friday to reject the Orrin river treaty with Kestria, throwing the future of the agreement into doubt.',
    'Opposition members said that the text gave away too much water, and called on the prime minister to resign.',
    'Kestria recalled its ambassador for consultations within an hour of the vote.',
  ],
};

function developStory(room) {
  room.sites[1].articles.push({ ...RATIFIED, at: room.clock() });
}

test('a material update quotes the earlier post, with a card of its own', async () => {
  const room = await afterPosting({ model: { compare: { reason: 'a vote', verdict: 'update', postId: 'p1' } } });
  developStory(room);
  await room.cycle();
  const [first, update] = await room.account.posts();
  expect(update.value.embed).toMatchObject({
    $type: 'app.bsky.embed.recordWithMedia',
    record: { record: { uri: first.uri, cid: first.cid } },
    media: { external: { uri: `${room.sites[1].url}/ratified`, title: RATIFIED.title } },
  });
});

test("an update past its story's limit is not posted", async () => {
  const model = { compare: { reason: 'a vote', verdict: 'update', postId: 'p1' } };
  const room = await afterPosting({ model, env: { SKYDESK_MAX_UPDATES_PER_STORY: '0' } });
  developStory(room);
  expect((await expectNoSecondPost(room)).skipped.at(-1).reason).toContain('limit of 0');
});

test('a story that the model called the same is not asked about again', async () => {
  const room = await afterPosting({ model: { compare: { reason: 'one treaty', verdict: 'same', postId: 'p1' } } });
  developStory(room);
  await expectNoSecondPost(room);
  await expectNoSecondPost(room);
  expect(room.gemini.calls.filter(({ task }) => task === 'compare')).toHaveLength(1);
});

test("when tier 2 cannot answer, tier 1's guess stands and the story is skipped", async () => {
  const room = await afterPosting({ model: true });
  room.gemini.script({ fault: 'blocked-prompt', task: 'compare', times: Infinity });
  room.sites[1].articles.push({ ...TREATY.again, at: room.clock() });
  expect((await expectNoSecondPost(room)).comparisons[0].answer.by).toBe('built-in');
});

const RATES = {
  slug: 'rates',
  title: 'Central bank raises interest rates',
  paragraphs: ['The central bank of Norland raised interest rates on Tuesday.', ...STRIKE.paragraphs],
};
const GOVERNOR = {
  slug: 'governor',
  title: 'Central bank governor resigns',
  paragraphs: ['The governor of the central bank of Norland resigned on Tuesday.', ...VACCINE.paragraphs],
};

test('a different story that reads like a posted one goes to the model, and is posted', async () => {
  const room = await newsroom({ outlets: [[RATES, GOVERNOR]], model: true, env: { SKYDESK_HEADLINE_CARDS: 'false' } });
  await room.cycle();
  expect(await room.cycle()).toMatchObject({
    outcome: 'posted',
    comparisons: [{ answer: { value: { kind: 'different' } } }],
  });
});

test("among many items, a posted story's other reports cost no model call", async () => {
  const others = Array.from({ length: 100 }, (_, n) => inventedStory(n));
  const room = await newsroom({
    outlets: [[TREATY, ...others], [TREATY.again]],
    model: true,
    env: { SKYDESK_HEADLINE_CARDS: 'false' },
  });
  expect((await room.cycle()).post.title).toContain('Orrin');
  const { selection } = await room.cycle({ dryRun: true });
  expect(selection.question.candidates.filter(({ title }) => title.includes('Orrin'))).toEqual([]);
});

test.each([
  ['a section page', '/world-news-and-politics', 'posted'],
  ['the first article', '/valdora-kestria-sign-treaty', 'nothing-to-post'],
])('two pages whose canonical link is %s', async (_what, canonical, outcome) => {
  const declaring = (article) => ({
    ...article,
    slug: 'valdora-kestria-sign-treaty',
    html: articlePage(article).replace(
      '</head>',
      `<link rel="canonical" href="http://wire.example${canonical}"></head>`,
    ),
  });
  const room = await afterPosting({ article: declaring(TREATY), env: { SKYDESK_HISTORY_DAYS: '1' } });
  room.skip(3 * DAY_MS);
  room.sites[1].articles.push(
    declaring({ ...STRIKE, title: outcome === 'posted' ? STRIKE.title : TREATY.title, at: room.clock() }),
  );
  expect((await room.cycle()).outcome).toBe(outcome);
});

test('with no model, the same headline about another place is another story', async () => {
  const floodIn = (place) => ({
    slug: place,
    title: `Floods close schools in ${place}`,
    paragraphs: [`Schools in ${place} closed on Monday after floods, officials said.`, ...STRIKE.paragraphs],
  });
  const room = await afterPosting({ article: floodIn('Northvale') });
  room.sites[1].articles.push(floodIn('Southport'));
  expect((await room.cycle()).outcome).toBe('posted');
});
