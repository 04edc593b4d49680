import { describe, expect, inject, test } from 'vitest';
import { catchUpWithAccount } from '../../src/cycle/publish/catch-up.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { followerHistory, saveFollowers } from '../../src/store/engagement.ts';
import { deleteNote } from '../../src/store/notes.ts';
import { addPosts, findPost, postsWithStatus, sparsePost } from '../../src/store/posts.ts';
import { createAccount } from '../support/bluesky.ts';
import { startMastodon } from '../support/mastodon.ts';
import { TREATY } from '../support/news.ts';
import { closing, newsroom } from '../support/newsroom.ts';
import { createDatabase } from '../support/postgres.ts';

/** A bot that has posted one story, and a second account that it can be switched to. */
async function twoAccounts(env = {}) {
  const room = await newsroom({ outlets: [[TREATY]], env });
  const { post } = await room.cycle();
  const logInAs = ({ handle, password }) =>
    Object.assign(room.env, { BLUESKY_HANDLE: handle, BLUESKY_APP_PASSWORD: password });
  return { room, post, logInAs, first: room.account, second: await createAccount(inject('blueskyUrl')) };
}

const postedIds = (room) =>
  room.services(async ({ store }) => (await postsWithStatus(store, 'posted')).map(({ id }) => id));

describe.each(['sqlite', 'postgres'])('on %s', (engine) => {
  test("each account has its own history, the change is told once, and imports stay the bot's", async () => {
    const env = engine === 'postgres' ? { DATABASE_URL: await createDatabase(inject('postgresUrl')) } : {};
    const { room, post, logInAs, first, second } = await twoAccounts(env);
    const imported = sparsePost({ id: 'link-1', status: 'posted', origin: 'import', createdAt: 1 });
    await room.services(async ({ store }) => {
      await addPosts(store, [{ post: imported, linkKeys: ['echo.example/old'] }]);
      await saveFollowers(store, '2026-01-01', 70);
    });
    const followers = () => room.services(({ store }) => followerHistory(store, '2026-01-01'));
    const warnings = [];
    const log = { ...silentLog, warn: (_fields, message) => warnings.push(message) };

    logInAs(second);
    const { post: again } = await room.cycle({ log });
    await room.cycle({ log });
    expect(again.uri).toContain(second.did);
    expect(warnings.filter((message) => message.includes(first.did))).toHaveLength(1);
    expect([await postedIds(room), await followers()]).toEqual([[imported.id, again.id], []]);

    logInAs(first);
    await room.services(catchUpWithAccount);
    expect(await room.services(({ store }) => findPost(store, post.id))).toEqual(post);
    expect([await postedIds(room), await followers()]).toMatchObject([[imported.id, post.id], [{ followers: 70 }]]);
    expect((await room.cycle()).outcome).toBe('nothing-to-post');
  });
});

test('a store that never noted its account is sorted by the authors of its posts', async () => {
  const { room, logInAs, second } = await twoAccounts();
  await room.services(({ store }) => deleteNote(store, 'bluesky-account'));
  logInAs(second);
  await room.services(catchUpWithAccount);
  expect(await postedIds(room)).toEqual([]);
});

test('Mastodon does not get a story again when the Bluesky account changes', async () => {
  const mastodon = await closing(startMastodon());
  const { room, logInAs, second } = await twoAccounts({
    MASTODON_URL: mastodon.url,
    MASTODON_ACCESS_TOKEN: mastodon.token,
  });
  logInAs(second);
  expect((await room.cycle()).outcome).toBe('posted');
  expect(mastodon.statuses).toHaveLength(1);
});

test('a process that still has the earlier login does not switch back', async () => {
  const { room, logInAs, second } = await twoAccounts();
  await room.services(async (desk) => {
    logInAs(second);
    await room.cycle();
    expect(await catchUpWithAccount(desk)).toMatchObject({
      kind: 'unread',
      reason: expect.stringContaining('Restart'),
    });
  });
});

test("retract changes nothing under another account's login, and deletes under the post's own", async () => {
  const { room, post, logInAs, first, second } = await twoAccounts();
  const refusal = { code: 1, stderr: expect.stringContaining(`is on the account ${first.did}`) };
  logInAs(second);
  expect(await room.command('retract', post.id)).toMatchObject(refusal);
  expect(await postedIds(room)).toEqual([post.id]);
  await room.cycle();
  expect(await room.command('retract', post.id)).toMatchObject(refusal);

  logInAs(first);
  expect(await room.command('retract', post.url)).toMatchObject({
    code: 0,
    json: { id: post.id, status: 'retracted' },
  });
  expect([(await first.posts()).length, (await second.posts()).length]).toEqual([0, 1]);
});
