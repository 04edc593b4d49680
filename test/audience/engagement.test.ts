import { expect, test } from 'vitest';
import { refreshEngagement } from '../../src/audience/engagement.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { engagementOf, followerHistory } from '../../src/store/engagement.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { postUri, startAppView } from '../support/app-view.ts';
import { temporaryStore } from '../support/store.ts';

const START = Date.parse('2026-03-01T20:00:00Z');

async function account() {
  const store = await temporaryStore();
  const { state, agent } = await startAppView();
  const seen = { logins: 0, warnings: [] };
  const log = { ...silentLog, warn: ({ error }) => seen.warnings.push(error) };
  return {
    store,
    state,
    seen,
    async post(id, counts, fields) {
      const known = { id, status: 'posted', origin: 'cycle', createdAt: START, postedAt: START, uri: postUri(id) };
      await addPosts(store, [{ post: sparsePost({ ...known, ...fields }), linkKeys: [] }]);
      if (counts) state.counts.set(postUri(id), counts);
    },
    refresh(after, overrides) {
      async function logIn() {
        seen.logins++;
        return agent;
      }
      return refreshEngagement({
        agent: logIn,
        store,
        clock: () => START + after,
        log,
        timeZone: 'Asia/Tokyo',
        ...overrides,
      });
    },
  };
}

test("reads in batches of 25 and stores each post's own counts", async () => {
  const { store, state, post, refresh } = await account();
  const ids = Array.from({ length: 60 }, (_, n) => `p${n}`);
  for (const [n, id] of ids.entries()) await post(id, { likeCount: n, repostCount: 2, replyCount: 3, quoteCount: 4 });
  await refresh(0);

  const stored = await engagementOf(store, ids);
  expect(state.batches).toEqual([25, 25, 10]);
  expect(ids.map((id) => stored.get(id).likes)).toEqual([...ids.keys()]);
  expect(stored.get('p7')).toEqual({ postId: 'p7', likes: 7, reposts: 2, replies: 3, quotes: 4, readAt: START });
  expect((await engagementOf({ ...store, bot: 'other' }, ids)).size).toBe(0);
});

test('reads absent counts as 0, and passes over posts that are deleted, old, unsent or without an address', async () => {
  const { store, state, post, refresh } = await account();
  await post('bare', {});
  await post('deleted');
  await post('old', {}, { postedAt: START - 15 * DAY_MS });
  await post('retracted', {}, { status: 'retracted' });
  await post('imported', {}, { uri: null });
  await refresh(0);

  expect(state.batches).toEqual([2]);
  expect([...(await engagementOf(store, ['bare', 'deleted'])).values()]).toMatchObject([{ postId: 'bare', likes: 0 }]);
});

test('reads hourly, and stops once a post has settled', async () => {
  const { store, state, post, refresh } = await account();
  await post('p', {});
  const likes = [];
  for (const [turn, after] of [0, 30 * MINUTE_MS, HOUR_MS, 4 * DAY_MS, 5 * DAY_MS].entries()) {
    state.counts.set(postUri('p'), { likeCount: turn });
    await refresh(after);
    likes.push((await engagementOf(store, ['p'])).get('p').likes);
  }
  expect(likes).toEqual([0, 0, 2, 3, 3]);
});

test('keeps one follower count for each local day, and does not log in with nothing to read', async () => {
  const { store, state, seen, refresh } = await account();
  for (const after of [0, 2 * HOUR_MS, 18 * HOUR_MS, 20 * HOUR_MS]) {
    state.followers += 10;
    await refresh(after);
  }
  expect(seen.logins).toBe(2);
  expect(await followerHistory(store, '2026-01-01')).toEqual([
    { day: '2026-03-02', followers: 10 },
    { day: '2026-03-03', followers: 40 },
  ]);
});

test('logs a failure and waits an hour before trying again', async () => {
  const { state, seen, post, refresh } = await account();
  await post('p', {});
  state.failing = ['app.bsky.feed.getPosts'];
  for (const after of [0, 20 * MINUTE_MS, HOUR_MS]) await refresh(after);
  expect(seen).toEqual({ logins: 2, warnings: ['Upstream is down', 'Upstream is down'] });
});

test('still reads posts when the profile cannot be read', async () => {
  const { state, seen, post, refresh } = await account();
  await post('p', {});
  state.failing = ['app.bsky.actor.getProfile'];
  await refresh(0);
  expect([state.batches, seen.warnings]).toEqual([[1], ['Upstream is down']]);
});

test('survives a refused login and a broken store', async () => {
  const { store, seen, refresh } = await account();
  await refresh(0, { agent: () => Promise.reject(new Error('Wrong password')) });
  await store.db.schema.dropTable('engagement').execute();
  await refresh(HOUR_MS);
  expect(seen.warnings).toEqual(['Wrong password', expect.stringContaining('engagement')]);
});
