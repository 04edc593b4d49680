import { describe, expect, test } from 'vitest';
import { composeText } from '../../src/compose/post-text.ts';
import { saveCycleLog, startCycleLog } from '../../src/cycle/cycle-log.ts';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { saveEngagement, saveFollowers } from '../../src/store/engagement.ts';
import { saveFeedStates } from '../../src/store/feeds.ts';
import { findPost, sparsePost } from '../../src/store/posts.ts';
import { addSpend } from '../../src/store/spend.ts';
import { FINE, QUAKE, TREATY } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { NOWHERE } from '../support/nowhere.ts';
import { ENGINES, engineSettings, openDesk, storePosts, wordsOf } from './open-desk.ts';

const DRAFT = { status: 'awaiting', postedAt: null, text: 'As written #Rivers' };
const HEALTH = { etag: null, lastModified: null, checkedAt: 1, succeededAt: 1, readAt: 1, retryAt: null, itemCount: 7 };

test.each([
  ['/', 'Nothing has been posted yet'],
  ['/drafts', 'Approval is off'],
  ['/posts', 'No posts yet'],
  ['/posts?q=river', 'No post matches'],
  ['/cycles', 'No cycle has finished yet'],
  ['/stories', 'No story is running'],
  ['/feeds', 'Not tried yet'],
  ['/trends', 'No follower count yet'],
  ['/why?link=not+a+link', 'That is not a web link'],
  ['/why?link=https://news.example/a', 'None of the feeds has listed this link'],
  ['/cycles/gone', 'Reports are kept for 14 days'],
])('with an empty store, %s says "%s"', async (path, words) => {
  const page = wordsOf(await (await openDesk()).page(path));
  expect(page).toContain(words);
  expect(page).not.toMatch(/undefined|NaN|null|false/);
});

test('markup from outside is text on every page, and a javascript: link is no link', async () => {
  const markup = '"><b id="injected">bold</b></textarea>';
  const url = 'javascript:alert(1)';
  const feedUrl = `http://${NOWHERE}/feed.xml`;
  const desk = await openDesk();
  const texts = ['text', 'title', 'description', 'publisher', 'outlet', 'topic', 'language', 'editor', 'reason'];
  const fields = { ...Object.fromEntries(texts.map((name) => [name, markup])), url };
  await storePosts(desk.store, [fields, { ...DRAFT, ...fields }]);
  await saveFeedStates(desk.store, [{ ...HEALTH, url: feedUrl, failures: 1, lastError: markup }]);
  const answer = (value) => ({ value, by: markup, notes: [markup] });
  const story = { id: 's1', title: markup, publisher: markup, outlets: 1, ageHours: 1 };
  const call = { task: markup, model: markup, prompt: markup, reply: markup, error: markup };
  const report = {
    ...startCycleLog(Date.now(), false),
    reason: markup,
    notices: [markup],
    shortlist: { s1: [url] },
    skipped: [{ stage: 'fetch', url, title: markup, reason: markup }],
    selection: { question: { candidates: [story] }, answer: answer([{ id: 's1', topic: markup, reason: markup }]) },
    comparisons: [
      {
        url,
        question: { article: story, earlier: [story] },
        answer: answer({ kind: 'same', postId: 's1', reason: markup }),
      },
    ],
    calls: [{ ...call, inputTokens: 1, outputTokens: 1, costUsd: 0, durationMs: 1 }],
  };
  await saveCycleLog(desk.store, report);

  const typed = encodeURIComponent(markup);
  const paths = ['/', '/drafts', '/posts', '/posts/p0', '/cycles', `/cycles/${report.id}`, '/feeds', '/trends'];
  for (const path of [
    ...paths,
    `/posts?q=${typed}`,
    `/why?link=${typed}`,
    `/login?next=/a${typed.replace('%20', '')}`,
  ]) {
    const page = await desk.page(path);
    expect(page, path).toMatch(/&quot;&gt;&lt;b ?id=/);
    expect(page, path).not.toMatch(/<b ?id|href="javascript|\sstyle=|<style|<script>/);
  }
});

test("the overview counts today in the operator's time zone, and colours exactly the facet", async () => {
  const now = Date.UTC(2030, 0, 2, 3);
  const env = { SKYDESK_TIME_ZONE: 'Asia/Tokyo', SKYDESK_DAILY_CAP: '48' };
  const desk = await openDesk({ env, clock: () => now, upcoming: () => [now + HOUR_MS] });
  const text = composeText({ summary: 'A £5 café 🎉 and #not this', tag: 'Économie' });
  await storePosts(desk.store, [{ postedAt: now - 11 * HOUR_MS, ...text }, { postedAt: now - 13 * HOUR_MS }]);
  await addSpend(desk.store, { day: '2030-01-02', calls: 3, inputTokens: 9, outputTokens: 9, costUsd: 0.0123 });

  const page = await desk.page('/');

  expect(page).toContain('A £5 café 🎉 and #not this <span class="tag">#Économie</span></p>');
  expect(wordsOf(page)).toContain(
    'Next cycle In 1 h 2 Jan, 13:00 Asia/Tokyo Posts today 1 of at most 48 Spend today $0.0123 of $1.00 · 3 model calls',
  );
});

test("a time in a stored message is shown in the operator's time zone, for a cycle, a post and a feed", async () => {
  const now = Date.UTC(2030, 0, 2, 3);
  const desk = await openDesk({ env: { SKYDESK_TIME_ZONE: 'Asia/Tokyo' }, clock: () => now });
  const reason = 'Waiting until 2030-01-02T04:30:00.000Z.';
  const url = 'https://news.example/0';
  const report = {
    ...startCycleLog(now, false),
    reason,
    notices: [reason],
    skipped: [{ stage: 'fetch', url, reason }],
  };
  await saveCycleLog(desk.store, report);
  await storePosts(desk.store, [{ status: 'dropped', reason }]);
  await saveFeedStates(desk.store, [{ ...HEALTH, url: `http://${NOWHERE}/feed.xml`, failures: 1, lastError: reason }]);

  for (const path of ['/', '/cycles', `/cycles/${report.id}`, '/posts/p0', '/feeds']) {
    const words = wordsOf(await desk.page(path));
    expect(words, path).toContain('Waiting until 2 Jan, 13:30 Asia/Tokyo.');
    expect(words, path).not.toContain('T04:30');
  }
});

test('in a dry run the overview shows what would have been posted', async () => {
  const desk = await openDesk({ mode: 'dry-run' });
  const post = sparsePost({ id: 'p0', status: 'queued', origin: 'cycle', createdAt: 1, text: 'A treaty is signed' });
  await saveCycleLog(desk.store, { ...startCycleLog(Date.now(), true), outcome: 'dry-run', post });
  const page = await desk.page('/');
  expect(wordsOf(page)).toMatch(/Dry run\..*would have posted.*A treaty is signed/);
  expect(page).not.toContain('/posts/p0');
});

test("a cycle's page shows the funnel, the reasons, the earlier post and what the model was asked", async () => {
  const room = await newsroom({ outlets: [[TREATY], []], model: true });
  const { post } = await room.cycle();
  room.sites[1].articles.push({ ...FINE, free: false }, { ...TREATY, slug: 'copy' });
  const { id, calls } = await room.cycle();

  const page = await (await openDesk({ room })).page(`/cycles/${id}`);

  const words = wordsOf(page);
  expect(words).toMatch(/Fresh items 3 Past the filters 3 .* Read in full 0 Written 0/);
  expect(words).toMatch(/The shortlist Ranked by gemini.*Regulator fines Nimbex.*passed over: paywalled/);
  expect(page).toContain(`<a href="/posts/${post.id}">See the earlier post</a>`);
  expect(words).toMatch(/Prompt .*Nimbex.* Reply /);
  expect(words).toContain(`${calls[0].inputTokens.toLocaleString('en')} tokens in`);
});

test('feeds show their health, last error and share, failing first and without their keys', async () => {
  const [good, bad, other] = ['a', 'b?token=s3cret', 'c'].map((path) => `http://${NOWHERE}/${path}`);
  const desk = await openDesk({ env: { SKYDESK_FEEDS: [good, bad, other].join() } });
  await saveFeedStates(desk.store, [
    { ...HEALTH, url: good, failures: 0, lastError: null },
    { ...HEALTH, url: bad, failures: 2, lastError: `${bad} answered 504` },
  ]);
  const posts = [good, good, good, bad].map((feedUrl) => ({ feedUrl }));
  await storePosts(desk.store, [...posts, { feedUrl: bad, postedAt: Date.now() - 31 * DAY_MS }]);

  const words = wordsOf(await desk.page('/feeds'));

  expect(words).toMatch(
    /3 feeds, 1 failing.*answered 504\. 2 failures.* 25% 1 post .*Working.* 75% 3 posts .*Not tried yet/,
  );
  expect(words).not.toContain('s3cret');
});

test.each(ENGINES)('trends sum by local day, across a change of the clocks, on %s', async (engine) => {
  const env = { SKYDESK_TIME_ZONE: 'Europe/Paris', SKYDESK_TOPIC_SHARES: 'world=50,sport=10' };
  const desk = await openDesk({
    env: { ...env, ...(await engineSettings(engine)) },
    clock: () => Date.UTC(2030, 3, 2, 12),
  });
  const post = (time, topic, tone, outlet) => ({ postedAt: Date.parse(time), topic, tone, outlet });
  await storePosts(desk.store, [
    post('2030-03-30T22:59Z', 'world', 'negative', 'a.example'),
    post('2030-03-30T23:00Z', 'world', 'positive', 'a.example'),
    post('2030-03-31T21:59Z', 'world', 'positive', 'a.example'),
    post('2030-03-31T22:00Z', 'science', 'neutral', 'b.example'),
    post('2030-03-20T12:00Z', 'health', 'neutral', 'c.example'),
    { ...post('2030-04-01T12:00Z', 'health', 'neutral', 'c.example'), status: 'retracted' },
  ]);
  await storePosts({ ...desk.store, bot: 'other' }, [post('2030-04-01T12:00Z', 'health', 'neutral', 'c.example')]);
  const counts = { likes: 5, reposts: 2, quotes: 1, replies: 4, readAt: 1 };
  await saveEngagement(desk.store, [
    { postId: 'p1', ...counts },
    { postId: 'p2', ...counts },
  ]);
  await saveFollowers(desk.store, '2030-04-01', 1204);
  await addSpend(desk.store, { day: '2030-04-02', calls: 7, inputTokens: 1, outputTokens: 1, costUsd: 0.02 });

  const page = await desk.page('/trends?days=7');

  const words = wordsOf(page);
  expect(words).toContain('World 75% target 50% Sport 0% target 10% Science 25%');
  expect(words).toContain('a.example 75% 3 posts b.example 25% 1 post');
  expect(words).toContain('Negative Neutral Positive 2 Apr 0 0 0 1 Apr 0 1 0 31 Mar 0 0 2 30 Mar 1 0 0');
  expect(words).toContain('1 Apr – – – 31 Mar 10 6 8');
  expect(words).toContain('1,204 now');
  expect(words).toContain('$0.02 for 7 calls');
  expect(page.match(/role="img"\s+aria-label="[^"]+"/g)).toHaveLength(4);
  expect(page).not.toMatch(/NaN|Infinity|height="-/);
  expect(wordsOf(await desk.page('/trends?days=30'))).toContain('5 posts in the last 30 days');
  expect(await desk.page('/')).toContain('Headline 3');
});

test('the next page of a search keeps the search', async () => {
  const desk = await openDesk();
  await storePosts(
    desk.store,
    ['R&D one', 'Other', 'R&D two'].map((text, n) => ({ text, postedAt: n })),
  );
  const [, next] = /rel="next" href="([^"]+)"/.exec(await desk.page('/posts?q=r%26d&limit=1'));
  const page = await desk.page(next.replaceAll('&amp;', '&'));
  expect(page).toContain('R&amp;D one');
  expect(page).not.toMatch(/Other|R&amp;D two|rel="next"/);
});

describe('drafts', () => {
  test('wording that does not fit comes back in its box, and nothing is queued', async () => {
    const desk = await openDesk();
    await storePosts(desk.store, [DRAFT]);
    const operator = await desk.logIn();
    const text = 'é'.repeat(305);

    const response = await operator.post('/drafts/p0/approve', { csrf: operator.csrf, text });

    const page = await response.text();
    expect(response.status).toBe(422);
    expect(page).toContain(`>${text}</textarea>`);
    expect(page).toContain('Remove 5.');
    expect(await findPost(desk.store, 'p0')).toMatchObject(DRAFT);
  });

  test('one that has expired is neither approved nor listed', async () => {
    const desk = await openDesk({ env: { SKYDESK_APPROVAL: 'true' } });
    await storePosts(desk.store, [{ ...DRAFT, createdAt: Date.now() - 7 * HOUR_MS }]);
    expect(await desk.page('/')).not.toContain('class="count"');
    expect(await (await desk.post('/drafts/p0/approve')).json()).toEqual({ error: 'The draft p0 has expired.' });
    expect(await desk.page('/drafts')).toContain('No draft is waiting');
  });

  test('a dry run neither approves nor retracts', async () => {
    const desk = await openDesk({ mode: 'dry-run' });
    await storePosts(desk.store, [DRAFT, { uri: 'at://did:plc:a/app.bsky.feed.post/p1' }]);
    for (const path of ['/drafts/p0/approve', '/posts/p1/retract']) {
      expect(await (await desk.post(path)).json()).toEqual({ error: expect.stringContaining('dry run') });
    }
    expect((await desk.json('/api/posts')).posts.map(({ status }) => status)).toEqual(['posted', 'awaiting']);
  });
});

test('a running story shows its developments, their outlets and what was told', async () => {
  const room = await newsroom({ outlets: [[QUAKE], [QUAKE.again]] });
  const { post } = await room.cycle();
  room.skip(8 * HOUR_MS);
  room.sites[1].articles.push({ ...QUAKE.toll, at: room.clock() });
  await room.cycle({ dryRun: true });

  const page = wordsOf(await (await openDesk({ env: room.env })).page('/stories'));

  expect(page).toMatch(
    /2 developments · 2 outlets.*Outlet [AB] · Outlet [AB].*Told.*Posted.*toll rises to 340.*Not posted/,
  );
  expect(page).toContain(post.text);
});
