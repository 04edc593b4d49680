import { expect, test } from 'vitest';
import { approveAndSend } from '../../src/app/approve.ts';
import { setPaused } from '../../src/cycle/publish/pace.ts';
import { startMastodon } from '../support/mastodon.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { closing, newsroom, WITH_CARDS } from '../support/newsroom.ts';

const pausing = (room, paused) => room.services(({ store }) => setPaused(store, paused));

test.each([
  ['the account is read', 'listRecords', 0],
  ['the picture is uploaded', 'uploadBlob', 0],
  ['Bluesky takes the post', 'putRecord', 1],
])('a pause while %s holds all that is unsent until resume', async (_when, method, onBluesky) => {
  const mastodon = await closing(startMastodon());
  const env = { MASTODON_URL: mastodon.url, MASTODON_ACCESS_TOKEN: mastodon.token, ...WITH_CARDS };
  const room = await newsroom({ outlets: [[TREATY]], env });
  const counts = async () => [(await room.account.posts()).length, mastodon.statuses.length];
  room.proxy.fail(method, { before: () => pausing(room, true) });
  const { outcome, reason } = await room.cycle();
  expect([outcome, reason.includes('paused')]).toEqual(onBluesky ? ['posted', false] : ['nothing-to-post', true]);
  await room.cycle();
  expect(await counts()).toEqual([onBluesky, 0]);

  await pausing(room, false);
  await room.cycle();
  expect(await counts()).toEqual([1, 1]);
});

test('approving while paused sends that draft, and not one that the pause holds', async () => {
  const env = { SKYDESK_APPROVAL: 'true' };
  const room = await newsroom({ outlets: [[TREATY, VACCINE]], env });
  const [held, approved] = [(await room.cycle()).post, (await room.cycle()).post];
  const approve = ({ id }) => room.services((services) => approveAndSend(services, id));
  room.proxy.fail('listRecords', { before: () => pausing(room, true) });
  expect(await approve(held)).toMatchObject({ post: { status: 'queued' } });
  expect(await approve(approved)).toMatchObject({ post: { status: 'posted' } });
  expect(await room.postedLinks()).toEqual([approved.url]);
});
