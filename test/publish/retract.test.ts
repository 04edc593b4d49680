import { expect, test } from 'vitest';
import { addPosts, postsWithStatus } from '../../src/store/posts.ts';
import { draftOf, FERRY, GATES, openNewsroom } from './newsroom.ts';

async function published() {
  const room = await openNewsroom({ replies: ['nobody'], mastodon: {} });
  const post = await room.draft();
  expect(await room.results()).toEqual(['bluesky sent', 'mastodon sent']);
  return { room, post };
}

async function expectGone(room, post) {
  const left = [
    ...(await room.owner.posts()),
    ...(await room.owner.records(GATES)),
    ...(room.mastodon?.statuses ?? []),
  ];
  expect(left).toEqual([]);
  expect(await room.stored(post)).toMatchObject({ status: 'retracted' });
}

test('a post is deleted everywhere with its reply rules, and stays blocked', async () => {
  const { room, post } = await published();
  expect(await room.retract(post)).toMatchObject({ kind: 'done' });
  await expectGone(room, post);
  expect(await room.retract(post)).toMatchObject({ kind: 'done' });
  expect(await room.flush()).toEqual([]);
  expect(await room.blocks(FERRY.url)).toBe(true);
});

test('a post already deleted by hand is retracted all the same', async () => {
  const { room, post } = await published();
  await room.owner.deletePost(post.id);
  room.mastodon.statuses.pop();
  expect(await room.retract(post)).toMatchObject({ kind: 'done' });
  await expectGone(room, post);
});

test('a deletion that fails is reported, and the next cycle finishes it', async () => {
  const { room, post } = await published();
  room.proxy.fail('deleteRecord', { kind: 'server-error' });
  expect(await room.retract(post)).toMatchObject({ reason: expect.stringContaining('may still be on Bluesky') });
  expect(room.mastodon.statuses).toEqual([]);
  await room.sync();
  await room.flush({ mayPost: false });
  await expectGone(room, post);
});

test('what is unsent is cancelled', async () => {
  const room = await openNewsroom({ mastodon: {} });
  const post = await room.draft();
  await room.flush({ mayPost: false });
  expect(await room.retract(post)).toMatchObject({ kind: 'done' });
  expect(await room.flush()).toEqual([]);
  await expectGone(room, post);
});

test('a post retracted while its write is on the way is deleted when it lands', async () => {
  const room = await openNewsroom({ mastodon: {} });
  const post = await room.draft();
  room.proxy.fail('putRecord', { before: () => room.retract(post) });
  expect(await room.results()).toEqual(['bluesky dropped']);
  await expectGone(room, post);
});

test('a deletion that fails while the reply rules are being set is still finished by the next cycle', async () => {
  const room = await openNewsroom({ replies: ['nobody'] });
  const post = await room.draft();
  room.proxy.fail('deleteRecord', { kind: 'server-error' });
  room.proxy.fail('putRecord', { collection: GATES, before: () => room.retract(post) });
  await room.flush();
  await room.flush();
  await expectGone(room, post);
});

test('a post found on the account can be retracted', async () => {
  const room = await openNewsroom();
  await room.owner.post({ text: 'By hand.' });
  await room.sync();
  const [post] = await postsWithStatus(room.store, 'posted');
  await room.retract(post);
  await expectGone(room, post);
});

test.each([
  ['a waiting draft', { status: 'awaiting' }, 'Reject it instead'],
  ['an imported link', { status: 'posted', origin: 'import' }, 'nothing to delete'],
])('%s is refused and left as it is', async (_name, fields, reason) => {
  const room = await openNewsroom();
  const draft = await draftOf(fields);
  await addPosts(room.store, [draft]);
  expect(await room.retract(draft.post)).toMatchObject({ reason: expect.stringContaining(reason) });
  expect(await room.stored(draft.post)).toEqual(draft.post);
});
