import { describe, expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { saveEngagement } from '../../src/store/engagement.ts';
import { changePost } from '../../src/store/posts.ts';
import { didOf } from '../support/jetstream.ts';
import { addOwnPost, addressOn, BOT, ENGINES, feedServer } from './feed-server.ts';

const urisOf = (posts) => posts.map(({ uri }) => uri);
const retract = (store, { id }) => changePost(store, id, ['posted'], { status: 'retracted' });

function rate(store, { id }, counts) {
  return saveEngagement(store, [{ postId: id, likes: 0, reposts: 0, replies: 0, quotes: 0, readAt: 1, ...counts }]);
}

/** Newest first, with three to each instant. */
async function backlog(store, count) {
  const start = Date.now() - HOUR_MS;
  const posts = [];
  for (let n = 0; n < count; n++) posts.unshift(await addOwnPost(store, { postedAt: start + Math.floor(n / 3) }));
  return posts;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('lists only live news posts of this bot, and by topic', async () => {
    const { store, read } = await feedServer({}, await addressOn(engine));
    const world = await addOwnPost(store);
    const science = await addOwnPost(store, { topic: 'science' });
    await addOwnPost(store, { status: 'queued', postedAt: null });
    await addOwnPost(store, { url: null });
    await addOwnPost(store, { origin: 'import', uri: null });
    await addOwnPost({ ...store, bot: 'other' });
    await retract(store, await addOwnPost(store));

    expect(await read('latest')).toEqual(urisOf([science, world]));
    expect(await read('top')).toEqual(urisOf([science, world]));
    expect(await read('science')).toEqual([science.uri]);
    expect(await read('business')).toEqual([]);
  });

  test.each(['latest', 'world', 'top'])(
    'pages %s without repeat or gap as posts arrive and scores move',
    async (name) => {
      const { store, read } = await feedServer({}, await addressOn(engine));
      const posts = await backlog(store, 14);
      let page = 0;
      const seen = await read(name, 4, async () => {
        await addOwnPost(store);
        await rate(store, posts.at(-++page), { likes: 100 * page });
        await retract(store, posts[5]);
      });
      expect(seen).toEqual(urisOf(posts.toSpliced(5, 1)));
    },
  );

  test('continues a top cursor on another replica, and ends one that has expired', async () => {
    const address = await addressOn(engine);
    const [first, second] = [await feedServer({}, address), await feedServer({}, address)];
    const posts = await backlog(first.store, 4);
    const { cursor } = (await first.skeleton('top', { limit: 2 })).body;
    await rate(first.store, posts[3], { likes: 9 });

    expect((await second.skeleton('top', { cursor })).body.feed.map(({ post }) => post)).toEqual(
      urisOf(posts.slice(2)),
    );
    second.skip(2 * DAY_MS);
    expect((await second.skeleton('top', { cursor })).body).toEqual({ feed: [] });
  });
});

test('ranks top by likes and reposts that fade with age, and not by replies', async () => {
  const { store, read } = await feedServer();
  const rows = [
    { hours: 2, reposts: 4 },
    { hours: 1, likes: 5 },
    { hours: 48, likes: 40 },
    { hours: 0, likes: 0 },
    { hours: 3, replies: 500, quotes: 500 },
    { hours: 240, likes: 5000 },
  ];
  const posts = [];
  for (const { hours, ...counts } of rows) {
    posts.push(await addOwnPost(store, { postedAt: Date.now() - hours * HOUR_MS }));
    await rate(store, posts.at(-1), counts);
  }
  expect(await read('top')).toEqual(urisOf(posts));
});

test('keeps one ranking however often an unchanged top is read', async () => {
  const { store, read, skip } = await feedServer();
  await backlog(store, 3);
  for (let n = 0; n < 5; n++) await read('top', 2, async () => skip(HOUR_MS));
  expect(await store.db.selectFrom('notes').select('key').where('key', 'like', 'ranking %').execute()).toHaveLength(1);
});

describe('the pinned post', () => {
  async function pinning(place) {
    const address = await addressOn('sqlite');
    const posts = await backlog((await feedServer({}, address)).store, 5);
    return { posts, ...(await feedServer({ feedPinnedPost: posts[place].uri }, address)) };
  }

  test.each([2, 3, 50])('comes first and once, with pages of %i', async (limit) => {
    const { posts, read } = await pinning(2);
    for (const name of ['latest', 'top']) {
      expect(await read(name, limit)).toEqual(urisOf([posts[2], ...posts.toSpliced(2, 1)]));
    }
  });

  test("is left out of a page of one, which is the app's look for new posts", async () => {
    const { posts, read } = await pinning(2);
    expect(await read('latest', 1)).toEqual(urisOf(posts.toSpliced(2, 1)));
  });

  test('is marked as pinned, and goes when it is retracted', async () => {
    const { posts, store, skeleton, read } = await pinning(0);
    expect((await skeleton('science')).body.feed).toEqual([
      { post: posts[0].uri, reason: { $type: 'app.bsky.feed.defs#skeletonReasonPin' } },
    ]);
    await retract(store, posts[0]);
    expect(await read('latest')).toEqual(urisOf(posts.slice(1)));
  });

  test.each([
    ['our handle', 'https://bsky.app/profile/Desk.Test/post/3kabc?ref=x', BOT],
    ["another account's DID", `https://bsky.app/profile/${didOf(7)}/post/3kabc`, didOf(7)],
  ])('may be a link with %s', async (_name, feedPinnedPost, did) => {
    const account = { blueskyHandle: 'desk.test', blueskyAppPassword: 'unused', feedPublisherDid: BOT };
    const { read } = await feedServer({ ...account, feedPinnedPost });
    expect(await read('latest')).toEqual([`at://${did}/app.bsky.feed.post/3kabc`]);
  });

  test("is refused when it names another account's handle", async () => {
    const feedPinnedPost = 'https://bsky.app/profile/other.test/post/3kabc';
    await expect(feedServer({ feedPinnedPost })).rejects.toThrow(/other\.test is not BLUESKY_HANDLE/);
  });
});
