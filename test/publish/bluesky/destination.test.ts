import { describe, expect, test } from 'vitest';
import { COMET, FERRY, GATES, JPEG, openNewsroom } from '../newsroom.ts';

test('the record has the text, language, tag facet, card and thumbnail', async () => {
  const room = await openNewsroom();
  const post = await room.draft({ jpeg: JPEG });
  await room.flush();
  const [{ value }] = await room.owner.posts();
  const external = { uri: FERRY.url, title: FERRY.title, description: post.description };
  expect(value).toMatchObject({
    text: post.text,
    langs: ['en-GB'],
    embed: { $type: 'app.bsky.embed.external', external },
  });
  const { byteStart, byteEnd } = value.facets[0].index;
  expect(Buffer.from(value.text).subarray(byteStart, byteEnd).toString()).toBe('#Économie');
  expect(await room.owner.blob(value.embed.external.thumb)).toEqual(JPEG);
  expect(await room.owner.records(GATES)).toEqual([]);
});

test.each([
  ['is over the limit of a card', Buffer.concat([JPEG, Buffer.alloc(1_000_000)]), undefined, 1],
  ['is refused at upload', JPEG, { kind: 'answer', status: 413, body: { error: 'PayloadTooLarge' } }, 1],
  ['keeps failing to upload', JPEG, { kind: 'server-error', times: Infinity }, 3],
])('a post goes out without a thumbnail that %s', async (_name, jpeg, fault, runs) => {
  const room = await openNewsroom();
  await room.draft({ jpeg });
  if (fault) room.proxy.fail('uploadBlob', fault);
  for (let run = 1; run < runs; run++) expect(await room.results()).toEqual(['bluesky retry']);
  expect(await room.results()).toEqual(['bluesky sent']);
  const [{ value }] = await room.owner.posts();
  expect(Object.keys(value.embed.external).sort()).toEqual(['description', 'title', 'uri']);
});

describe('an update', () => {
  test('quotes the earlier post beside its card', async () => {
    const room = await openNewsroom();
    await room.draft();
    const [{ post: first }] = await room.flush();
    await room.draft({ ...COMET, quotesId: first.id, jpeg: JPEG });
    await room.flush();
    expect((await room.owner.posts())[1].value.embed).toMatchObject({
      $type: 'app.bsky.embed.recordWithMedia',
      record: { record: { uri: first.uri, cid: first.cid } },
      media: { $type: 'app.bsky.embed.external', external: { uri: COMET.url, thumb: { size: JPEG.length } } },
    });
  });

  test('is a plain card when the earlier post is gone', async () => {
    const room = await openNewsroom();
    const first = await room.draft();
    await room.flush();
    await room.owner.deletePost(first.id);
    await room.draft({ ...COMET, quotesId: first.id });
    await room.flush();
    expect((await room.owner.posts())[0].value.embed.$type).toBe('app.bsky.embed.external');
  });
});

describe('reply rules', () => {
  test.each([
    [['nobody'], []],
    [
      ['mentioned', 'followers', 'following'],
      ['followerRule', 'followingRule', 'mentionRule'],
    ],
  ])("%j are kept under the post's key", async (replies, rules) => {
    const room = await openNewsroom({ replies });
    await room.draft();
    const [{ post }] = await room.flush();
    const allow = rules.map((rule) => ({ $type: `${GATES}#${rule}` }));
    expect(await room.owner.records(GATES)).toMatchObject([{ rkey: post.id, value: { post: post.uri, allow } }]);
  });

  test.each([
    ['after the post', 'after', undefined],
    ['before the rules', 'before', GATES],
    ['after the rules', 'after', GATES],
  ])('survive a crash %s', async (_name, when, collection) => {
    const room = await openNewsroom({ replies: ['nobody'] });
    const post = await room.draft();
    await room.crash(when, collection);
    await room.flush({ mayPost: false });
    expect(await room.owner.records(GATES)).toMatchObject([{ rkey: post.id }]);
    const requests = room.proxy.calls.length;
    await room.flush();
    expect(room.proxy.calls).toHaveLength(requests);
  });

  test('that fail are tried again, without the post being sent again', async () => {
    const room = await openNewsroom({ replies: ['followers'] });
    await room.draft();
    room.proxy.fail('putRecord', { kind: 'server-error', collection: GATES });
    expect(await room.flush()).toMatchObject([{ result: 'sent', post: { status: 'posted' } }]);
    expect(await room.flush()).toEqual([]);
    const written = room.proxy.calls.filter(({ method }) => method === 'putRecord').map((call) => call.collection);
    expect(written).toEqual(['app.bsky.feed.post', GATES, GATES]);
    expect(await room.owner.records(GATES)).toHaveLength(1);
  });
});
