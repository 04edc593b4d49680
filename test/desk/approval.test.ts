import { expect, test } from 'vitest';
import { FINE, TREATY } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';
import { openDesk, wordsOf } from './open-desk.ts';

async function deskWithTwoDrafts() {
  const room = await newsroom({ outlets: [[TREATY, FINE]], env: { SKYDESK_APPROVAL: 'true' } });
  const ids = [(await room.cycle()).post.id, (await room.cycle()).post.id];
  const desk = await openDesk({ room });
  return { room, desk, ids, approve: (id) => desk.post(`/drafts/${id}/approve`) };
}

test('approvals that arrive together post each draft once', async () => {
  const { room, ids, approve } = await deskWithTwoDrafts();
  const responses = await Promise.all([...ids, ...ids].map(approve));
  expect(responses.map(({ status }) => status).sort()).toEqual([200, 200, 409, 409]);
  expect((await room.account.posts()).map(({ rkey }) => rkey)).toEqual(ids);
});

test("the desk takes up the tokens that a cycle renewed, and doesn't log in again", async () => {
  const { room, ids, approve } = await deskWithTwoDrafts();
  await approve(ids[0]);
  room.proxy.expireTokens();
  // Tokens hold their time in whole seconds, so one renewed within the same second would be the same token.
  const second = Math.floor(Date.now() / 1000);
  await expect.poll(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(second);
  await room.services(async ({ account }) => (await account.agent()).com.atproto.server.getSession());
  expect(room.proxy.count('refreshSession')).toBe(1);

  expect(await (await approve(ids[1])).json()).toEqual({ message: 'Approved and posted.' });

  expect(await room.account.posts()).toHaveLength(2);
  expect([room.proxy.count('createSession'), room.proxy.count('refreshSession')]).toEqual([1, 1]);
});

test('while Bluesky is down an approved post waits in the outbox, and the next cycle sends it', async () => {
  const { room, desk, ids, approve } = await deskWithTwoDrafts();
  room.proxy.fail('putRecord', { kind: 'server-error', status: 503, times: 10 });
  expect((await (await approve(ids[0])).json()).message).toContain('the next cycle sends it');
  expect(wordsOf(await desk.page('/'))).toContain('The outbox holds 1 unsent post');

  room.proxy.heal();
  await desk.cycle();

  expect((await room.account.posts()).map(({ rkey }) => rkey)).toEqual([ids[0]]);
});
