import { expect, test } from 'vitest';
import { approve, editDraft, expireDrafts, reject, restore } from '../../src/publish/approval.ts';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { COMET, FERRY, openNewsroom, STALE_AFTER_MS } from './newsroom.ts';

async function waitingDraft() {
  const room = await openNewsroom();
  const draft = await room.draft({ status: 'awaiting' });
  const approveIt = (text = undefined) =>
    approve(room.store, draft.id, { text, now: room.clock(), expiresAfterMs: DAY_MS });
  return { room, draft, approveIt };
}

test('approving twice posts once', async () => {
  const { room, approveIt } = await waitingDraft();
  expect(await Promise.all([approveIt(), approveIt()])).toMatchObject([
    { kind: 'done', post: { status: 'queued' } },
    { kind: 'refused', reason: expect.stringContaining('already approved') },
  ]);
  await room.flush();
  expect(await approveIt()).toMatchObject({ kind: 'refused', reason: expect.stringContaining('already posted') });
  await room.flush();
  expect(await room.owner.posts()).toHaveLength(1);
});

test('a draft that waited is stale only from its approval, and is dated when sent', async () => {
  const { room, approveIt } = await waitingDraft();
  room.pass(STALE_AFTER_MS + HOUR_MS);
  const approvedAt = room.clock();
  await approveIt();
  expect(await room.results()).toEqual(['bluesky sent']);
  expect(Date.parse((await room.owner.posts())[0].value.createdAt)).toBeGreaterThanOrEqual(approvedAt);
});

test('edited text is posted with its facets rebuilt', async () => {
  const { room, draft, approveIt } = await waitingDraft();
  expect(await editDraft(room.store, draft.id, 'Ferry back. #Sea')).toMatchObject({
    post: { status: 'awaiting', tag: 'Sea' },
  });
  await approveIt('🚢 Ferry back, says @port.example #日本');
  await room.flush();
  const [{ value }] = await room.owner.posts();
  const covered = value.facets.map(
    ({ index }) => `${Buffer.from(value.text).subarray(index.byteStart, index.byteEnd)}`,
  );
  expect(covered).toEqual(['#日本']);
});

test('text that is too long is refused, and the draft still waits unchanged', async () => {
  const { room, draft, approveIt } = await waitingDraft();
  expect(await approveIt('word '.repeat(80))).toMatchObject({ kind: 'refused' });
  expect(await editDraft(room.store, draft.id, 'word '.repeat(80))).toMatchObject({ kind: 'refused' });
  expect(await room.stored(draft)).toEqual(draft);
});

test('a rejected draft cannot be approved or edited, and blocks its story', async () => {
  const { room, draft, approveIt } = await waitingDraft();
  expect(await reject(room.store, draft.id)).toMatchObject({ kind: 'done', post: { status: 'rejected' } });
  expect(await approveIt()).toMatchObject({ reason: expect.stringContaining('was rejected') });
  expect(await editDraft(room.store, draft.id, 'New text')).toMatchObject({ kind: 'refused' });
  expect(await room.blocks(FERRY.url)).toBe(true);
});

test('a rejection can be undone once, and the draft then goes out as it was', async () => {
  const { room, draft, approveIt } = await waitingDraft();
  await reject(room.store, draft.id);
  expect(await restore(room.store, draft.id, draft.createdAt)).toEqual({ kind: 'done', post: draft });
  expect((await restore(room.store, draft.id, draft.createdAt)).reason).toContain('no rejection to undo');
  await approveIt();
  expect(await room.results()).toEqual(['bluesky sent']);
});

test('undoing the rejection of a draft whose time is up frees its link', async () => {
  const { room, draft } = await waitingDraft();
  await reject(room.store, draft.id);
  expect(await restore(room.store, draft.id, draft.createdAt + 1)).toMatchObject({ post: { status: 'expired' } });
  expect(await room.blocks(FERRY.url)).toBe(false);
});

test('a draft past its time cannot be approved, even before a cycle has expired it', async () => {
  const { room, approveIt } = await waitingDraft();
  room.pass(DAY_MS + 1);
  expect(await approveIt()).toMatchObject({ reason: expect.stringContaining('has expired') });
  expect(await room.flush()).toEqual([]);
});

test('only older drafts expire', async () => {
  const { room, draft } = await waitingDraft();
  room.pass(HOUR_MS);
  const newer = await room.draft({ ...COMET, status: 'awaiting' });
  expect(await expireDrafts(room.store, newer.createdAt)).toMatchObject([{ id: draft.id, status: 'expired' }]);
  expect(await room.stored(newer)).toEqual(newer);
});

test('an unknown id is named', async () => {
  const { room } = await waitingDraft();
  expect(await reject(room.store, 'nothing')).toEqual({
    kind: 'refused',
    reason: 'There is no post with the id "nothing".',
  });
});
