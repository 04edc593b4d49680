import { cpSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { approveAndSend } from '../../src/app/approve.ts';
import { MINUTE_MS } from '../../src/runtime/clock.ts';
import { findPost, postsWithStatus } from '../../src/store/posts.ts';
import { startMastodon } from '../support/mastodon.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { closing, newsroom } from '../support/newsroom.ts';

const DOWN = { kind: 'server-error', status: 503, times: Infinity };

/** A bot whose draft of the treaty story has not reached Bluesky, or with `approval` has not been approved. */
async function withDraft({ env = {}, approval = false, withMastodon = false } = {}) {
  const settings = { SKYDESK_APPROVAL: String(approval), ...env };
  const room = await newsroom({ outlets: [[TREATY]], env: settings });
  const mastodon = withMastodon && (await closing(startMastodon({ clock: room.clock })));
  if (mastodon) {
    Object.assign(room.env, { MASTODON_URL: mastodon.url, MASTODON_ACCESS_TOKEN: mastodon.token });
    mastodon.fail('create', { kind: 'answer', status: 401 });
  }
  room.proxy.fail('putRecord', { kind: 'answer', status: 403, body: { error: 'Forbidden' } });
  await room.cycle();
  room.proxy.heal();
  const [draft] = await room.services(({ store }) => postsWithStatus(store, approval ? 'awaiting' : 'queued'));
  return {
    room,
    mastodon,
    draft,
    stored: () => room.services(({ store }) => findPost(store, draft.id)),
    approve: () => room.services((services) => approveAndSend(services, draft.id)),
  };
}

function postByHand({ account }, uri, { title, paragraphs: [description] }) {
  const embed = { $type: 'app.bsky.embed.external', external: { uri, title, description } };
  return account.post({ text: 'Worth a read.', embed });
}

describe('a queued draft', () => {
  test.each([
    ['its link', ({ url }) => [`${url}?utm_source=phone`, VACCINE]],
    ["another outlet's report of its story", () => ['https://echo.example/water', TREATY.again]],
  ])('is dropped on both networks once the account has %s', async (_what, posted) => {
    const { room, mastodon, draft, stored } = await withDraft({ withMastodon: true });
    await postByHand(room, ...posted(draft));
    const { skipped } = await room.cycle();
    const reason = expect.stringContaining('Bluesky already has this story');
    expect(await stored()).toMatchObject({ status: 'dropped', reason });
    expect(skipped).toContainEqual(expect.objectContaining({ url: draft.url, reason }));
    expect(await room.account.posts()).toHaveLength(1);
    expect(mastodon.statuses).toEqual([]);
  });

  test('keeps the least gap from a post that the store did not know, and then goes out', async () => {
    const { room, draft } = await withDraft({ env: { SKYDESK_MIN_GAP_MINUTES: '20' } });
    await postByHand(room, 'https://echo.example/vaccine', VACCINE);
    expect(await room.cycle()).toMatchObject({ outcome: 'nothing-to-post', reason: expect.stringContaining('gap') });
    room.skip(21 * MINUTE_MS);
    expect(await room.cycle()).toMatchObject({ outcome: 'posted', post: { id: draft.id } });
  });

  test('goes to Mastodon alone while the account cannot be read, and not again from a backup', async () => {
    const { room, mastodon } = await withDraft({ withMastodon: true });
    const backup = `${room.env.SKYDESK_STATE_DIR}-backup`;
    cpSync(room.env.SKYDESK_STATE_DIR, backup, { recursive: true });
    room.proxy.fail('listRecords', DOWN);
    expect(await room.cycle()).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('not be read') });
    expect(mastodon.statuses).toHaveLength(1);

    room.env.SKYDESK_STATE_DIR = backup;
    room.skip(61 * MINUTE_MS);
    await room.cycle();
    expect(await room.account.posts()).toEqual([]);
    expect(mastodon.statuses).toHaveLength(1);
  });
});

test('a rate limit met in reading the account stops all requests until it ends, even after the draft is dropped', async () => {
  const { room, stored } = await withDraft({ env: { SKYDESK_STALE_DRAFT_MINUTES: '15' } });
  room.proxy.fail('listRecords', { kind: 'rate-limit', seconds: 1800 });
  await room.cycle();
  const requests = room.proxy.calls.length;
  for (const status of ['queued', 'dropped']) {
    room.skip(10 * MINUTE_MS);
    expect((await room.cycle()).reason).toContain('Waiting until');
    expect(await stored()).toMatchObject({ status });
  }
  expect(room.proxy.calls).toHaveLength(requests);
  room.skip(11 * MINUTE_MS);
  expect((await room.cycle()).outcome).toBe('posted');
});

test('no new story is written for Mastodon while the account cannot be read', async () => {
  const mastodon = await closing(startMastodon());
  const room = await newsroom({
    outlets: [[TREATY]],
    env: { MASTODON_URL: mastodon.url, MASTODON_ACCESS_TOKEN: mastodon.token },
  });
  room.proxy.fail('listRecords', DOWN);
  expect(await room.cycle()).toMatchObject({ outcome: 'failed', funnel: { written: 0 } });
  expect(mastodon.statuses).toEqual([]);
});

describe('an approved draft', () => {
  test('is dropped when its link has been posted while it waited', async () => {
    const { room, draft, approve } = await withDraft({ approval: true });
    await postByHand(room, draft.url, TREATY);
    expect(await approve()).toMatchObject({ kind: 'refused', reason: expect.stringContaining('already has this') });
    expect(await room.account.posts()).toHaveLength(1);
  });

  test('stays queued until the account can be read', async () => {
    const { room, draft, approve } = await withDraft({ approval: true });
    room.proxy.fail('listRecords', { kind: 'server-error' });
    expect(await approve()).toMatchObject({ kind: 'done', post: { status: 'queued' } });
    expect(await room.account.posts()).toEqual([]);
    expect(await room.cycle()).toMatchObject({ outcome: 'posted', post: { id: draft.id } });
  });
});

test.each([
  ['refuses the post', 'putRecord', 400],
  ['sets a rate limit', 'listRecords', 429],
])('a password that Bluesky echoes as it %s is not stored', async (_how, method, status) => {
  const { room } = await withDraft();
  const { password } = room.account;
  room.proxy.fail(method, { kind: 'answer', status, body: { error: 'No', message: `not for ${password}` } });
  await room.cycle();
  const rows = await room.services(({ store }) =>
    Promise.all(['posts', 'deliveries', 'notes'].map((table) => store.db.selectFrom(table).selectAll().execute())),
  );
  expect(JSON.stringify(rows)).toContain('not for [redacted]');
  expect(JSON.stringify(rows)).not.toContain(password);
});
