import { describe, expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { findDelivery } from '../../src/store/deliveries.ts';
import { FERRY, openNewsroom } from './newsroom.ts';

describe('a request to Mastodon that lands after its resend', () => {
  async function resend() {
    const room = await openNewsroom({ mastodon: {} });
    const post = await room.draft();
    room.mastodon.fail('create', { kind: 'drop-request' });
    await room.flush();
    expect(await room.results()).toEqual(['mastodon sent']);
    room.pass(2 * HOUR_MS);
    const [first] = room.mastodon.statuses;
    return { room, post, first, landLate: () => room.mastodon.add(first.text) };
  }

  test('has its copy deleted, also after a failed try, and what was posted by hand stays', async () => {
    const { room, first, landLate } = await resend();
    landLate();
    const remark = room.mastodon.add(`Worth a second look: ${FERRY.url}`);
    const reply = room.mastodon.add(first.text, { in_reply_to_id: remark.id });
    room.mastodon.fail('delete', { kind: 'answer', status: 503 });
    expect(await room.results()).toEqual([]);
    expect(room.mastodon.statuses).toHaveLength(4);
    await room.flush();
    expect(room.mastodon.statuses).toEqual([first, remark, reply]);
  });

  test('takes the place of the first status if that was deleted by hand', async () => {
    const { room, post, landLate } = await resend();
    const copy = landLate();
    room.mastodon.statuses.shift();
    await room.flush();
    expect(room.mastodon.statuses).toEqual([copy]);
    const delivery = await findDelivery(room.store, { postId: post.id, destination: 'mastodon' });
    expect(delivery).toMatchObject({ remoteId: copy.id });
  });

  test('has its copy deleted when the first status has been edited', async () => {
    const { room, first, landLate } = await resend();
    first.content = '<p>The ferry sails again from Monday.</p>';
    landLate();
    await room.flush();
    expect(room.mastodon.statuses).toEqual([first]);
  });

  test('does not bring back a retracted post', async () => {
    const { room, post, landLate } = await resend();
    await room.retract(post);
    landLate();
    await room.flush();
    expect(room.mastodon.statuses).toEqual([]);
  });

  test('is watched for only for a day', async () => {
    const { room } = await resend();
    room.pass(DAY_MS);
    room.mastodon.calls.length = 0;
    await room.flush();
    expect(room.mastodon.calls).toEqual([]);
  });
});

test('a request to Bluesky that lands after its resend does not bring back a retracted post', async () => {
  const room = await openNewsroom();
  const post = await room.draft();
  await room.flushWithHungWrite();
  expect(await room.results()).toEqual(['bluesky sent']);
  await room.retract(post);
  await room.proxy.deliverHung();
  expect(await room.owner.posts()).toHaveLength(1);
  await room.sync();
  // A cycle with nothing queued flushes without reading the account.
  await room.flush({ mayPost: false, historyFault: 'Not read.' });
  expect(await room.owner.posts()).toEqual([]);
});
