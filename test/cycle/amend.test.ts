import { rmSync } from 'node:fs';
import { expect, inject, test } from 'vitest';
import { correctPost, replacePost } from '../../src/app/amend.ts';
import { catchUpWithAccount } from '../../src/cycle/publish/catch-up.ts';
import { explainLink } from '../../src/history/explain.ts';
import { exportLine, parseHistory } from '../../src/history/transfer.ts';
import { retract } from '../../src/publish/retract.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { ownPostsPage } from '../../src/store/feed-pages.ts';
import { countUpdates, forgetPost, postingTimesSince, postsSince } from '../../src/store/history.ts';
import { findPost } from '../../src/store/posts.ts';
import { TELLING_STATUSES } from '../../src/stories/told.ts';
import { startMastodon } from '../support/mastodon.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { closing, newsroom, WITH_CARDS } from '../support/newsroom.ts';
import { createDatabase } from '../support/postgres.ts';

const CORRECTION = 'Correction: it is 11 million people. See https://example.org/note';
const REWORDED = 'Valdora and Kestria will share the Orrin. #Water';

/** A bot that has posted one story on both networks. */
async function published(extra = {}) {
  const mastodon = await closing(startMastodon());
  const env = { MASTODON_URL: mastodon.url, MASTODON_ACCESS_TOKEN: mastodon.token };
  const room = await newsroom({ outlets: [[TREATY]], env: { ...env, ...extra } });
  const { post } = await room.cycle();
  return {
    ...room,
    mastodon,
    post,
    correct: (text = CORRECTION, id = post.id) => room.services((services) => correctPost(services, id, text)),
    replace: (text = REWORDED, id = post.id) => room.services((services) => replacePost(services, id, text)),
    /** The first line of each post, on Bluesky and on Mastodon. */
    shown: async () => [
      (await room.account.posts()).map(({ value }) => value.text),
      mastodon.statuses.map(({ text }) => text.split('\n')[0]),
    ],
    /** The ids that the custom feeds and the repeat check see, and how many posts the pace counts. */
    asNews: () =>
      room.services(async ({ store }) => ({
        inFeeds: (await ownPostsPage(store, { limit: 9 })).map(({ id }) => id),
        compared: (await postsSince(store, 0, TELLING_STATUSES)).map(({ id }) => id),
        paced: (await postingTimesSince(store, 0)).length,
        updates: await countUpdates(store, post.storyId, TELLING_STATUSES),
      })),
  };
}

const aloneAsNews = (id) => ({ inFeeds: [id], compared: [id], paced: 1, updates: 0 });

test('a correction is a reply on both networks, and is no story even to a store that is rebuilt', async () => {
  const room = await published({ SKYDESK_REPLIES: 'nobody' });
  const { post: correction } = await room.correct();
  const [{ uri, cid }, reply] = await room.account.posts();
  expect(reply.value).toMatchObject({
    text: CORRECTION,
    reply: { root: { uri, cid }, parent: { uri, cid } },
    facets: [{ features: [{ uri: 'https://example.org/note' }] }],
  });
  expect(await room.account.records('app.bsky.feed.threadgate')).toHaveLength(1);
  expect(room.mastodon.statuses[1]).toMatchObject({ text: CORRECTION, in_reply_to_id: room.mastodon.statuses[0].id });
  expect(await room.asNews()).toEqual(aloneAsNews(room.post.id));
  expect((await room.correct()).reason).toContain('already has this correction');
  expect(parseHistory(exportLine({ post: correction, linkKeys: [] }), 'export', 0)[0].post).toEqual(correction);

  rmSync(room.env.SKYDESK_STATE_DIR, { recursive: true });
  await room.services(catchUpWithAccount);
  expect(await room.asNews()).toEqual(aloneAsNews(room.post.id));
  expect(await room.services(({ store }) => findPost(store, correction.id))).toMatchObject({
    correctsId: room.post.id,
  });
});

test("a correction outlasts an outage and the pace, and does not take a story's turn", async () => {
  const room = await published({ SKYDESK_DAILY_CAP: '1', SKYDESK_MIN_GAP_MINUTES: '600' });
  room.proxy.fail('listRecords', { kind: 'server-error', times: 2 });
  const notice = expect.stringContaining('The next cycle sends it');
  expect(await room.correct('First')).toMatchObject({ post: { status: 'queued' }, notice });
  await room.correct('Second');
  expect(room.mastodon.statuses).toHaveLength(1);
  room.skip(5 * HOUR_MS);
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect((await room.shown()).map((texts) => texts.slice(1))).toEqual(Array(2).fill(['First', 'Second']));

  room.proxy.fail('listRecords', { kind: 'server-error' });
  await room.correct('Third');
  Object.assign(room.env, { SKYDESK_DAILY_CAP: '0', SKYDESK_MIN_GAP_MINUTES: '60' });
  room.sites[0].articles.push({ ...VACCINE, at: room.clock() });
  expect(await room.cycle()).toMatchObject({ outcome: 'posted', post: { title: VACCINE.title } });
  expect(await room.account.posts()).toHaveLength(5);
});

test('a correction of a post that was deleted by hand is not sent there', async () => {
  const room = await published();
  room.mastodon.statuses.pop();
  expect((await room.correct('First')).post.status).toBe('posted');
  await room.account.deletePost(room.post.id);
  expect((await room.correct('Second')).post).toMatchObject({
    status: 'failed',
    reason: expect.stringContaining('deleted'),
  });
  expect([(await room.cycle()).skipped.filter(({ stage }) => stage === 'publish'), await room.shown()]).toEqual([
    [],
    [['First'], []],
  ]);
});

test('retracting a post takes its corrections with it', async () => {
  const room = await published();
  await room.correct();
  await room.services((services) => retract(services, room.post.id));
  expect(await room.shown()).toEqual([[], []]);
  expect((await room.correct()).reason).toContain('not on the account');
});

test.each(['sqlite', 'postgres'])(
  "on %s, a replacement keeps the card and takes the original's place",
  async (engine) => {
    const database = engine === 'postgres' ? { DATABASE_URL: await createDatabase(inject('postgresUrl')) } : {};
    const room = await published({ ...database, ...WITH_CARDS, SKYDESK_REPLIES: 'nobody' });
    const [original] = await room.account.posts();
    await room.correct();
    const { post, notice } = await room.replace();

    expect([await room.shown(), notice]).toEqual([[[REWORDED], [post.summary]], undefined]);
    const [{ value }] = await room.account.posts();
    expect(value.embed).toEqual(original.value.embed);
    expect((await room.account.blob(value.embed.external.thumb)).length).toBeGreaterThan(0);
    expect((await room.account.records('app.bsky.feed.threadgate')).map(({ rkey }) => rkey)).toEqual([post.id]);
    expect(await room.asNews()).toEqual(aloneAsNews(post.id));
    expect(await room.services((services) => explainLink(services, post.url))).toMatchObject({ postId: post.id });
    expect((await room.replace('Again')).reason).toContain(`replaced by the post ${post.id}`);
    expect((await room.cycle()).outcome).toBe('nothing-to-post');

    await room.services(({ store }) => forgetPost(store, post.id, room.clock()));
    expect((await room.asNews()).compared).toEqual([]);
  },
);

test('a replacement that Bluesky refuses leaves the original up everywhere', async () => {
  const room = await published();
  const before = await room.shown();
  room.proxy.fail('putRecord', { kind: 'answer', status: 400, body: { error: 'InvalidRequest', message: 'No' } });
  expect((await room.replace()).post.status).toBe('failed');
  expect([await room.shown(), await room.asNews()]).toEqual([before, aloneAsNews(room.post.id)]);
});

test('failures to delete the original and to send to Mastodon are told, and mended by the next cycle', async () => {
  const room = await published();
  room.proxy.fail('deleteRecord', { kind: 'server-error' });
  room.mastodon.fail('delete', { kind: 'drop-request' });
  room.mastodon.fail('create', { kind: 'drop-request' });
  const { post, notice } = await room.replace();
  expect(notice).toContain('may still be on Bluesky and Mastodon');
  await room.cycle();
  expect(await room.shown()).toEqual([[REWORDED], [post.summary]]);
});

test('a waiting replacement is the only one, and is cancelled by retracting the original', async () => {
  const room = await published();
  expect((await room.replace(room.post.text)).reason).toContain('already has just this text');
  expect((await room.replace('a'.repeat(301))).reason).toContain('Remove 1');
  room.proxy.fail('listRecords', { kind: 'server-error' });
  await room.replace();
  expect((await room.replace('Other words')).reason).toContain('already being replaced');
  await room.services((services) => retract(services, room.post.id));
  await room.cycle();
  expect(await room.shown()).toEqual([[], []]);
});

test.each([
  ['correct', 'putRecord', 'after'],
  ['replace', 'putRecord', 'after'],
  ['replace', 'deleteRecord', 'before'],
])('%s, killed at %s, is finished once by the next cycle', async (command, method, moment) => {
  const room = await published();
  const [onBluesky, onMastodon] = command === 'correct' ? await room.shown() : [[], []];
  const running = room.launch(command, room.post.url, 'New words');
  const kill = async () => {
    running.child.kill('SIGKILL');
    await running.done;
  };
  room.proxy.fail(method, { [moment]: kill, ...(moment === 'before' && { kind: 'drop-request' }) });
  await running.done;
  expect(running.child.signalCode).toBe('SIGKILL');
  await room.cycle();
  expect(await room.shown()).toEqual([
    [...onBluesky, 'New words'],
    [...onMastodon, 'New words'],
  ]);
});
