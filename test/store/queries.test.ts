import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../src/runtime/clock.ts';
import {
  countUpdates,
  forgetPost,
  postingTimesSince,
  postsByLink,
  postsSince,
  withLinkKeys,
} from '../../src/store/history.ts';
import { deleteNote, readNote, writeNote } from '../../src/store/notes.ts';
import { listPosts } from '../../src/store/post-pages.ts';
import { addPosts, changePost, findPost, savePicture, sparsePost, storedPicture } from '../../src/store/posts.ts';
import { pruneRecords } from '../../src/store/prune.ts';
import { listRuns, readRunLog, saveRun } from '../../src/store/runs.ts';
import { readSetAsides, saveSetAsides } from '../../src/store/set-asides.ts';
import { inTransaction } from '../../src/store/store.ts';
import { LINK_CLOSING_STATUSES, TELLING_STATUSES } from '../../src/stories/told.ts';
import { ENGINES } from '../support/engines.ts';
import { temporaryStore } from '../support/store.ts';

const NOW = Date.UTC(2026, 5, 1);

function linked(id, fields = {}) {
  const known = {
    id,
    status: 'posted',
    origin: 'cycle',
    createdAt: NOW,
    postedAt: NOW,
    title: `Title ${id}`,
    url: `https://a.example/${id}`,
  };
  return { post: sparsePost({ ...known, ...fields }), linkKeys: [`a.example/${id}`] };
}

function run(id, startedAt) {
  return {
    id,
    startedAt,
    finishedAt: startedAt,
    outcome: 'posted',
    summary: '',
    editor: null,
    postId: null,
    costUsd: 0.0004,
  };
}

const ids = (rows) => rows.map(({ id }) => id);

describe.each(ENGINES)('on %s', (_engine, emptyAddress) => {
  const open = async () => temporaryStore(await emptyAddress());

  test('a post comes back as it was saved, whatever its text', async () => {
    const store = await open();
    const facets = [
      { index: { byteStart: 0, byteEnd: 7 }, features: [{ $type: 'app.bsky.richtext.facet#tag', tag: '日本' }] },
    ];
    const saved = linked('a', { text: `#日本 '); drop table "posts"; -- 🎉`, facets });
    await addPosts(store, [saved]);
    await savePicture(store, 'a', Uint8Array.of(0, 255, 39));
    expect(await withLinkKeys(store, [await findPost(store, 'a')])).toEqual([saved]);
    expect([...(await storedPicture(store, 'a'))]).toEqual([0, 255, 39]);
  });

  test('a NUL in outside text does not stop a write', async () => {
    const store = await open();
    await addPosts(store, [linked('a', { title: 'before\0after' })]);
    expect((await findPost(store, 'a')).title).toBe('beforeafter');
  });

  test('adding counts only new posts, in any number', async () => {
    const store = await open();
    const posts = Array.from({ length: 1300 }, (_, n) => linked(`p${n}`));
    await addPosts(store, posts.slice(0, 100));
    expect(await addPosts(store, posts)).toBe(1200);
    expect(
      (
        await postsByLink(
          store,
          posts.flatMap(({ linkKeys }) => linkKeys),
          LINK_CLOSING_STATUSES,
        )
      ).size,
    ).toBe(1300);
  });

  test('a link is remembered for good, but its text is compared only within the window', async () => {
    const store = await open();
    await addPosts(store, [linked('old', { createdAt: NOW - 400 * DAY_MS }), linked('new')]);
    expect(ids(await postsSince(store, NOW - 14 * DAY_MS, TELLING_STATUSES))).toEqual(['new']);
    expect([...(await postsByLink(store, ['a.example/old', 'a.example/other'], LINK_CLOSING_STATUSES)).keys()]).toEqual(
      ['a.example/old'],
    );
  });

  test('rejected and retracted posts block their story; dropped and forgotten ones do not', async () => {
    const store = await open();
    const posts = ['rejected', 'retracted', 'dropped'].map((status) => linked(status, { status }));
    await addPosts(store, [...posts, linked('forgotten')]);
    await forgetPost(store, 'forgotten', NOW);
    const keys = ['rejected', 'retracted', 'dropped', 'forgotten'].map((id) => `a.example/${id}`);
    expect(ids([...(await postsByLink(store, keys, LINK_CLOSING_STATUSES)).values()]).sort()).toEqual([
      'rejected',
      'retracted',
    ]);
    expect(ids(await postsSince(store, 0, TELLING_STATUSES)).sort()).toEqual(['rejected', 'retracted']);
  });

  test('only posts with a link and a date count towards the pace', async () => {
    const store = await open();
    await addPosts(store, [linked('news'), linked('remark', { url: null }), linked('imported', { postedAt: null })]);
    expect(await postingTimesSince(store, 0)).toEqual([NOW]);
  });

  test("a story's updates are counted without its first post", async () => {
    const store = await open();
    await addPosts(store, [
      linked('a'),
      linked('b', { storyId: 'a' }),
      linked('c', { storyId: 'a', status: 'dropped' }),
    ]);
    expect(await countUpdates(store, 'a', TELLING_STATUSES)).toBe(1);
  });

  test('of two rival changes to a post, one wins', async () => {
    const store = await open();
    await addPosts(store, [linked('a', { status: 'awaiting' })]);
    const rivals = ['queued', 'rejected'].map((status) => changePost(store, 'a', ['awaiting'], { status }));
    expect((await Promise.all(rivals)).sort()).toEqual([false, true]);
  });

  test('pages neither repeat nor skip while posts arrive', async () => {
    const store = await open();
    await addPosts(
      store,
      ['a', 'b', 'c'].map((id) => linked(id)),
    );
    const first = await listPosts(store, { limit: 2 });
    await addPosts(store, [linked('d')]);
    expect(ids([...first, ...(await listPosts(store, { limit: 2, after: first.at(-1) }))])).toEqual(['c', 'b', 'a']);
  });

  test.each([
    ['RIVER treaty', ['a']],
    ['économie', ['b']],
    ['%', ['b']],
    ['_', []],
    ["' or 1=1 --", []],
  ])('a search for %s takes it as plain words', async (search, expected) => {
    const store = await open();
    await addPosts(store, [linked('a', { text: 'Treaty on the river' }), linked('b', { text: 'Économie: 5% up' })]);
    expect(ids(await listPosts(store, { limit: 9, search }))).toEqual(expected);
  });

  test('a failed transaction leaves nothing', async () => {
    const store = await open();
    const attempt = inTransaction(store, async (inside) => {
      await addPosts(inside, [linked('a')]);
      throw new Error('halfway');
    });
    await expect(attempt).rejects.toThrow('halfway');
    expect(await findPost(store, 'a')).toBeUndefined();
  });

  test('a note lasts until it expires or is deleted', async () => {
    const store = await open();
    await writeNote(store, 'hold', { until: 1 }, NOW + 0.4);
    await writeNote(store, 'paused', true);
    await deleteNote(store, 'paused');
    expect(await readNote(store, 'hold', NOW - 1)).toEqual({ until: 1 });
    expect([await readNote(store, 'hold', NOW), await readNote(store, 'paused', NOW)]).toEqual([undefined, undefined]);
  });

  test('pruning takes old reports, notes and pictures, and keeps posts and the pictures of drafts', async () => {
    const store = await open();
    const posts = Array.from({ length: 52 }, (_, n) =>
      linked(`p${n}`, { createdAt: n, status: n === 0 ? 'awaiting' : 'posted' }),
    );
    await addPosts(store, posts);
    for (const { post } of posts) await savePicture(store, post.id, Uint8Array.of(1));
    await saveRun(store, run('1', NOW - 20 * DAY_MS), {});
    await saveRun(store, run('2', NOW), { kept: '✓' });
    await saveSetAsides(store, ['gone'], { reason: '', basis: '', expiresAt: NOW - 2 * DAY_MS });
    await saveSetAsides(store, ['kept', 'kept'], { reason: '', basis: '', expiresAt: NOW });

    await pruneRecords(store, NOW, NOW - 14 * DAY_MS);

    expect(await listRuns(store, { limit: 9 })).toEqual([run('2', NOW)]);
    expect(await readRunLog(store, '2')).toEqual({ kept: '✓' });
    expect([...(await readSetAsides(store)).keys()]).toEqual(['kept']);
    expect(await Promise.all(['p0', 'p1', 'p2'].map(async (id) => Boolean(await storedPicture(store, id))))).toEqual([
      true,
      false,
      true,
    ]);
    expect(await listPosts(store, { limit: 99 })).toHaveLength(52);
  });

  test("bots that share a database neither see nor prune each other's data", async () => {
    const address = await emptyAddress();
    const [world, sport] = [
      await temporaryStore({ ...address, bot: 'world' }),
      await temporaryStore({ ...address, bot: 'sport' }),
    ];
    await addPosts(world, [linked('a')]);
    await writeNote(world, 'paused', true);
    await saveRun(world, run('1', 0), {});
    await pruneRecords(sport, NOW, NOW);

    const seenBy = async (store) => [
      (await listPosts(store, { limit: 9 })).length,
      (await postsByLink(store, ['a.example/a'], LINK_CLOSING_STATUSES)).size,
      (await listRuns(store, { limit: 9 })).length,
      await readNote(store, 'paused', NOW),
    ];
    expect(await seenBy(world)).toEqual([1, 1, 1, true]);
    expect(await seenBy(sport)).toEqual([0, 0, 0, undefined]);
    expect(await addPosts(sport, [linked('a')])).toBe(1);
  });

  test('a lock has one holder at a time, for each bot', async () => {
    const address = await emptyAddress();
    const [one, other] = [await temporaryStore(address), await temporaryStore(address)];
    const held = await one.engine.tryLock('world');
    expect(await other.engine.tryLock('world')).toBeUndefined();
    const neighbour = await other.engine.tryLock('sport');
    await held.release();
    await expect(held.assertHeld()).rejects.toThrow(/lock/);
    const next = await other.engine.tryLock('world');
    await expect(next.assertHeld()).resolves.toBeUndefined();
    await Promise.all([next.release(), neighbour.release()]);
  });
});
