import { TID } from '@atproto/common-web';
import { describe, expect, test } from 'vitest';
import { saveDraft } from '../../../src/publish/outbox.ts';
import { DAY_MS, HOUR_MS } from '../../../src/runtime/clock.ts';
import { forgetPost } from '../../../src/store/history.ts';
import { postsWithStatus } from '../../../src/store/posts.ts';
import { temporaryStore } from '../../support/store.ts';
import { COMET, draftOf, FERRY, openNewsroom } from '../newsroom.ts';

const keyAt = (time) => TID.fromTime(time * 1000, 0).toString();
const card = (uri) => ({ $type: 'app.bsky.embed.external', external: { uri, title: 'A title', description: 'More.' } });

/** Posts a second apart, the last of them at `until`. */
function postMany({ owner }, count, until = Date.now()) {
  const entries = Array.from({ length: count }, (_, n) => ({
    rkey: keyAt(until - n * 1000),
    value: { text: `Bulletin ${n}`, createdAt: new Date(until - n * 1000).toISOString() },
  }));
  return owner.write('app.bsky.feed.post', entries);
}

test('a lost store is rebuilt with links, tags and chains of updates', async () => {
  const room = await openNewsroom();
  const first = await room.draft();
  const second = await room.draft({ ...COMET, quotesId: first.id });
  const third = await room.draft({ url: 'https://gazette.example/third', quotesId: second.id });
  for (let run = 0; run < 3; run++) await room.flush();
  const { text, facets, summary, tag, language, url, title, description, uri, cid } = await room.stored(first);

  room.store = await temporaryStore();
  expect(await room.sync()).toEqual({ added: 3 });
  expect(await room.stored(first)).toMatchObject({
    text,
    facets,
    summary,
    tag,
    language,
    url,
    title,
    description,
    uri,
    cid,
    status: 'posted',
    origin: 'account',
    outlet: 'courier.example',
    lead: `${description} ${summary}`,
  });
  expect(await room.stored(third)).toMatchObject({ quotesId: second.id, storyId: first.id });
  expect(await room.blocks(`${COMET.url}?utm_source=feed`)).toBe(true);
});

test('a long history is read in pages, and after that one request is enough', async () => {
  const room = await openNewsroom();
  await postMany(room, 130, Date.now() - HOUR_MS);
  expect(await room.sync()).toEqual({ added: 130 });
  await room.draft();
  await room.flush();
  const requests = room.proxy.calls.length;
  expect(await room.sync()).toEqual({ added: 0 });
  expect(room.proxy.calls.slice(requests)).toMatchObject([{ method: 'listRecords', input: { limit: '25' } }]);
});

test('an interrupted rebuild throws, then resumes without gaps and takes in what was posted meanwhile', async () => {
  const room = await openNewsroom();
  await postMany(room, 130, Date.now() - HOUR_MS);
  room.proxy.fail('listRecords', { kind: 'server-error', skip: 2 });
  await expect(room.sync()).rejects.toThrow('could not be read, so nothing is posted');
  await postMany(room, 30);
  expect(await room.sync()).toEqual({ added: 35 });
  expect(await postsWithStatus(room.store, 'posted')).toHaveLength(160);
});

describe('a restored backup', () => {
  test('learns that a draft which it holds as waiting was posted, far below the newest keys', async () => {
    const room = await openNewsroom();
    const draft = await room.draft({ id: keyAt(Date.now() - DAY_MS), status: 'awaiting' });
    await postMany(room, 30);
    await room.sync();
    const { uri } = await room.owner.post({ text: 'As edited.', embed: card(FERRY.url) }, draft.id);
    expect(await room.sync()).toEqual({ added: 1 });
    expect(await room.stored(draft)).toMatchObject({ status: 'posted', origin: 'cycle', text: 'As edited.', uri });
  });

  test('finds a late-approved draft that it never knew', async () => {
    const room = await openNewsroom();
    await postMany(room, 30, Date.now() - HOUR_MS);
    await room.sync();
    await room.owner.post({ text: 'Approved late.' }, keyAt(Date.now() - 2 * DAY_MS));
    await room.owner.post({ text: 'Posted since.' });
    expect(await room.sync()).toEqual({ added: 2 });
  });

  test.each([
    ['synced', ['mastodon found']],
    ['not yet synced', ['bluesky found', 'mastodon found']],
  ])('that is %s gives neither destination its queued post twice', async (state, results) => {
    const room = await openNewsroom({ mastodon: {} });
    const draft = await draftOf();
    const backup = await temporaryStore();
    for (const store of [backup, room.store]) await saveDraft(store, draft, room.clock());
    await room.flush();
    room.store = backup;
    await room.flush({ mayPost: false });
    room.pass(2 * HOUR_MS);
    if (state === 'synced') await room.sync();
    expect(await room.results()).toEqual(results);
    expect(await room.owner.posts()).toHaveLength(1);
    expect(room.mastodon.statuses).toHaveLength(1);
  });
});

test('a record with a key from the future hides no later post', async () => {
  const room = await openNewsroom();
  await postMany(room, 26, Date.now() + 400 * DAY_MS);
  await room.sync();
  await room.owner.post({ text: 'Today.' }, keyAt(Date.now() + 1));
  expect(await room.sync()).toEqual({ added: 1 });
});

test('a write of unknown outcome is left for the outbox to report', async () => {
  const room = await openNewsroom();
  await room.draft();
  await room.crash('after');
  expect(await room.sync()).toEqual({ added: 0 });
  expect(await room.results()).toEqual(['bluesky found']);
});

test('a write that lands after its draft was dropped is taken back into the history', async () => {
  const room = await openNewsroom();
  const post = await room.draft();
  await room.sync();
  await room.flushWithHungWrite();
  room.pass(DAY_MS);
  expect(await room.results()).toEqual(['bluesky dropped']);
  await room.proxy.deliverHung();
  expect(await room.sync()).toEqual({ added: 1 });
  expect(await room.stored(post)).toMatchObject({ status: 'posted', reason: null });
});

test('a forgotten post is not learnt again', async () => {
  const room = await openNewsroom();
  const post = await room.draft();
  await room.flush();
  await forgetPost(room.store, post.id, room.clock());
  expect(await room.sync()).toEqual({ added: 0 });
  expect(await room.blocks(FERRY.url)).toBe(false);
});

describe('a hand-made post', () => {
  const link = {
    index: { byteStart: 0, byteEnd: 4 },
    features: [{ $type: 'app.bsky.richtext.facet#link', uri: COMET.url }],
  };
  const elsewhere = { uri: 'at://did:plc:someoneelse/app.bsky.feed.post/3kaaaaaaaaaa2' };

  test.each([
    ['with a link in its text', { text: 'Look up', facets: [link] }, { url: COMET.url, title: 'Look up' }],
    ['that replies with a link', { text: 'Here', facets: [link], reply: {} }, { url: COMET.url }],
    ['with a card', { text: '', embed: card(COMET.url) }, { url: COMET.url, title: 'A title', lead: 'More.' }],
    [
      'that quotes someone else beside a card',
      { text: 'So', embed: { record: { record: elsewhere }, media: card(COMET.url) } },
      { url: COMET.url, quotesId: null },
    ],
    ['with a script for a link', { text: 'Hm', embed: card('javascript:alert(1)') }, { url: null }],
    ['with a NUL', { text: 'a\0b' }, { text: 'a b' }],
    ['with one odd facet', { text: 'Look', facets: [null, { features: 3 }, link] }, { url: COMET.url }],
    [
      'with nothing of the right type',
      { text: 7, createdAt: [], facets: 'x', embed: 1, langs: {} },
      { text: '', postedAt: 0 },
    ],
  ])('%s is counted', async (_name, value, expected) => {
    const room = await openNewsroom();
    await room.owner.post(value);
    await room.sync();
    expect(await postsWithStatus(room.store, 'posted')).toMatchObject([expected]);
    expect(await room.blocks(COMET.url)).toBe(expected.url === COMET.url);
  });

  test('is never dated in the future, and a reply without a link is left out', async () => {
    const room = await openNewsroom();
    await room.owner.post({ text: 'Soon', createdAt: '2999-01-01T00:00:00Z' });
    await room.owner.post({ text: 'Thank you!', reply: { root: elsewhere, parent: elsewhere } });
    expect(await room.sync()).toEqual({ added: 1 });
    expect((await postsWithStatus(room.store, 'posted'))[0].postedAt).toBeLessThanOrEqual(room.clock());
  });
});
