import { describe, expect, test } from 'vitest';
import { saveDraft } from '../../src/publish/outbox.ts';
import { HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { COMET, draftOf, FERRY, JPEG, openNewsroom, STALE_AFTER_MS } from './newsroom.ts';

async function expectPostedOnce(room, post) {
  const records = await room.owner.posts();
  expect(records.map(({ rkey }) => rkey)).toEqual([post.id]);
  const [{ uri, cid }] = records;
  expect(await room.stored(post)).toMatchObject({ status: 'posted', uri, cid, postedAt: expect.any(Number) });
  expect(await room.flush()).toEqual([]);
}

test('with nothing queued, no request is made', async () => {
  const room = await openNewsroom({ mastodon: {} });
  await room.draft({ status: 'awaiting' });
  expect(await room.flush()).toEqual([]);
  expect([...room.proxy.calls, ...room.mastodon.calls]).toEqual([]);
});

test('a draft is saved whole or not at all', async () => {
  const room = await openNewsroom();
  const first = await room.draft();
  await expect(saveDraft(room.store, await draftOf({ ...COMET, id: first.id }), 0)).rejects.toThrow('already exists');
  expect(await room.blocks(COMET.url)).toBe(false);
});

describe('exactly one post', () => {
  test.each([
    ['the request is dropped', 'putRecord', { kind: 'drop-request' }, 'retry'],
    ['the reply is lost', 'putRecord', { kind: 'drop-reply' }, 'sent'],
    ['the server fails', 'putRecord', { kind: 'server-error', status: 503 }, 'retry'],
    ['the server fails after writing', 'putRecord', { kind: 'server-error', status: 502, landed: true }, 'sent'],
    ['the token has expired', 'putRecord', { kind: 'expired-token' }, 'sent'],
    ['a gateway answers 400', 'putRecord', { kind: 'answer', status: 400, body: '<h1>Bad</h1>' }, 'retry'],
    ['a gateway answers 200', 'putRecord', { kind: 'answer', status: 200, body: '<h1>Hello</h1>' }, 'retry'],
    [
      'the account is off',
      'putRecord',
      { kind: 'answer', status: 400, body: { error: 'AccountDeactivated' } },
      'retry',
    ],
    ["the upload's reply is lost", 'uploadBlob', { kind: 'drop-reply' }, 'retry'],
    ['the upload fails', 'uploadBlob', { kind: 'server-error' }, 'retry'],
    ['the login fails', 'createSession', { kind: 'server-error' }, 'retry'],
    ["the login's reply is lost", 'createSession', { kind: 'drop-reply' }, 'retry'],
  ])('when %s', async (_name, method, fault, firstResult) => {
    const room = await openNewsroom();
    const post = await room.draft({ jpeg: JPEG });
    room.proxy.fail(method, fault);
    expect(await room.results()).toEqual([`bluesky ${firstResult}`]);
    expect(await room.results()).toEqual(firstResult === 'retry' ? ['bluesky sent'] : []);
    await expectPostedOnce(room, post);
    expect((await room.owner.posts())[0].value.embed.external.thumb).toBeDefined();
  });

  test.each([
    ['before', 'sent'],
    ['after', 'found'],
  ])('when the process dies just %s the write', async (when, result) => {
    const room = await openNewsroom();
    const post = await room.draft({ jpeg: JPEG });
    await room.crash(when);
    expect(await room.results()).toEqual([`bluesky ${result}`]);
    await expectPostedOnce(room, post);
    expect(room.proxy.count('putRecord')).toBe(1);
  });

  test('when a request that hung lands between the read and the second write', async () => {
    const room = await openNewsroom();
    const post = await room.draft();
    expect(await room.flushWithHungWrite()).toEqual(['bluesky retry']);
    room.pass(2 * HOUR_MS);
    room.proxy.fail('putRecord', { before: () => room.proxy.deliverHung() });
    expect(await room.results()).toEqual(['bluesky found']);
    await expectPostedOnce(room, post);
  });

  test('when the lock is lost right before the write', async () => {
    const room = await openNewsroom();
    const post = await room.draft({ jpeg: JPEG });
    async function assertHeld() {
      if (room.proxy.count('uploadBlob') > 0) throw new Error('The lock was lost.');
    }
    await expect(room.flush({ lock: { assertHeld } })).rejects.toThrow('The lock was lost.');
    expect(await room.owner.posts()).toEqual([]);
    await room.flush();
    await expectPostedOnce(room, post);
  });
});

describe('an unknown outcome', () => {
  test('is settled by reading while nothing may be posted', async () => {
    const room = await openNewsroom();
    const post = await room.draft();
    await room.crash('after');
    expect(await room.results({ mayPost: false })).toEqual(['bluesky found']);
    await expectPostedOnce(room, post);
  });

  test('is not sent again while nothing may be posted', async () => {
    const room = await openNewsroom();
    await room.draft();
    await room.crash('before');
    expect(await room.flush({ mayPost: false })).toEqual([]);
    expect(await room.owner.posts()).toEqual([]);
  });

  test('that had landed is the one post of its flush', async () => {
    const room = await openNewsroom();
    await room.draft();
    await room.crash('after');
    await room.draft(COMET);
    expect(await room.results()).toEqual(['bluesky found']);
  });

  test('is never dropped unread, however stale, and keeps the time at which it landed', async () => {
    const room = await openNewsroom();
    const post = await room.draft();
    await room.crash('after');
    const crashedAt = room.clock();
    room.pass(6 * HOUR_MS);
    room.proxy.fail('getRecord', { kind: 'server-error' });
    expect(await room.results()).toEqual(['bluesky retry']);
    const [found] = await room.flush();
    expect(found).toMatchObject({ result: 'found', post: { id: post.id, status: 'posted' } });
    expect(found.post.postedAt).toBeLessThanOrEqual(crashedAt);
  });

  test('is dropped only once its request can no longer be on the way', async () => {
    const room = await openNewsroom();
    await room.draft();
    room.pass(STALE_AFTER_MS - MINUTE_MS);
    await room.crash('before');
    room.pass(2 * MINUTE_MS);
    expect(await room.results()).toEqual(['bluesky retry']);
    room.pass(10 * MINUTE_MS);
    expect(await room.results()).toEqual(['bluesky dropped']);
  });
});

describe('a post that the operator deleted stays deleted', () => {
  test('after a lost reply', async () => {
    const room = await openNewsroom();
    const post = await room.draft();
    room.proxy.fail('putRecord', { kind: 'drop-reply' });
    await room.flush();
    await room.owner.deletePost(post.id);
    await room.sync();
    await room.flush();
    expect(await room.owner.posts()).toEqual([]);
    expect(await room.blocks(FERRY.url)).toBe(true);
  });

  test('after a crash, told by its thumbnail having gone with it', async () => {
    const room = await openNewsroom();
    const post = await room.draft({ jpeg: JPEG });
    await room.crash('after');
    await room.owner.deletePost(post.id);
    expect(await room.flush()).toMatchObject([{ result: 'dropped', post: { status: 'retracted' } }]);
    expect(await room.owner.posts()).toEqual([]);
    expect(await room.blocks(FERRY.url)).toBe(true);
  });
});

test('after six hours down there is no burst, and stale drafts are dropped with the reason', async () => {
  const room = await openNewsroom();
  room.proxy.fail('*', { kind: 'server-error', status: 503, times: Infinity });
  const old = await room.draft();
  expect(await room.results()).toEqual(['bluesky retry']);
  room.pass(6 * HOUR_MS);
  const next = await room.draft(COMET);
  await room.draft({ url: 'https://gazette.example/third' });
  room.proxy.heal();
  expect(await room.flush()).toMatchObject([
    { result: 'dropped', post: { id: old.id, status: 'dropped', reason: expect.stringMatching(/360 minutes.*503/) } },
    { result: 'sent', post: { id: next.id } },
  ]);
  expect(await room.owner.posts()).toHaveLength(1);
  expect(await room.blocks(FERRY.url)).toBe(false);
});

test('a post refused for good is set aside with the reason, and the next goes out', async () => {
  const room = await openNewsroom();
  await room.draft({ text: 'x'.repeat(301), facets: [], jpeg: JPEG });
  const next = await room.draft(COMET);
  expect(await room.flush()).toMatchObject([
    { result: 'failed', post: { status: 'failed', reason: expect.stringContaining('300') } },
    { result: 'sent' },
  ]);
  await expectPostedOnce(room, next);
});

describe('a firewall that objects to one post', () => {
  const objecting = (fault) => ({ ...fault, holding: 'Averly', times: Infinity });
  const page = (status) => ({ kind: 'answer', status, body: '<h1>Request blocked</h1>' });

  test.each([403, 406, 400])('with %i has it refused at the second try, and the next goes out', async (status) => {
    const room = await openNewsroom();
    await room.draft();
    const next = await room.draft(COMET);
    room.proxy.fail('putRecord', objecting(page(status)));
    expect(await room.results()).toEqual(['bluesky retry']);
    expect(await room.flush()).toMatchObject([
      { result: 'failed', post: { status: 'failed', reason: expect.stringContaining(String(status)) } },
      { result: 'sent' },
    ]);
    await expectPostedOnce(room, next);
  });

  test.each([
    ['turned away once', page(403), 1, 'failed'],
    ['cut off three times', { kind: 'drop-request' }, 3, 'failed'],
    ['cut off once', { kind: 'drop-request' }, 1, 'dropped'],
    ['turned away for the account', { kind: 'answer', status: 403, body: { error: 'AuthMissing' } }, 3, 'dropped'],
  ])('and a draft that goes stale after being %s ends as it should', async (_name, fault, tries, result) => {
    const room = await openNewsroom();
    await room.draft();
    room.proxy.fail('putRecord', objecting(fault));
    for (let n = 0; n < tries; n++) expect(await room.results()).toEqual(['bluesky retry']);
    room.pass(STALE_AFTER_MS + MINUTE_MS);
    expect(await room.results()).toEqual([`bluesky ${result}`]);
  });

  test('or to its picture has it go out without one', async () => {
    const room = await openNewsroom();
    await room.draft({ jpeg: JPEG });
    room.proxy.fail('uploadBlob', { ...page(403), times: Infinity });
    expect([await room.results(), await room.results()]).toEqual([['bluesky retry'], ['bluesky sent']]);
  });

  test('does not make Mastodon get its story twice', async () => {
    const room = await openNewsroom({ mastodon: {} });
    await room.draft();
    room.proxy.fail('putRecord', { ...page(403), times: 2 });
    expect([...(await room.results()), ...(await room.results())]).toEqual([
      'bluesky retry',
      'mastodon sent',
      'bluesky failed',
    ]);
    await room.draft({ url: 'https://gazette.example/averly-ferry' });
    expect(await room.results()).toEqual(['bluesky sent', 'mastodon dropped']);
  });
});

test('a firewall that turns everything away is not held against the post', async () => {
  const room = await openNewsroom();
  const post = await room.draft();
  room.proxy.fail('*', { kind: 'answer', status: 403, body: '<h1>Request blocked</h1>', times: Infinity });
  for (let n = 0; n < 3; n++) expect(await room.results()).toEqual(['bluesky retry']);
  room.proxy.heal();
  await room.flush();
  await expectPostedOnce(room, post);
});

test('a wrong password is not held against the post', async () => {
  const room = await openNewsroom();
  const post = await room.draft();
  expect(await room.flush({ destinations: room.destinations({ password: 'mistyped' }) })).toMatchObject([
    { result: 'retry', post: { status: 'queued' }, reason: expect.stringContaining('BLUESKY_APP_PASSWORD') },
  ]);
  await room.flush();
  await expectPostedOnce(room, post);
});

test.each([
  ['Retry-After', () => ({ kind: 'rate-limit', seconds: 1800 })],
  [
    'RateLimit-Reset alone',
    () => ({
      kind: 'answer',
      status: 429,
      body: {},
      headers: { 'ratelimit-reset': Math.round(Date.now() / 1000) + 1800 },
    }),
  ],
])('a rate limit given by %s is waited out, and the post is then dated afresh', async (_name, fault) => {
  const room = await openNewsroom();
  await room.draft();
  room.proxy.fail('putRecord', fault());
  await room.flush();
  const requests = room.proxy.calls.length;
  room.pass(25 * MINUTE_MS);
  expect(await room.flush()).toMatchObject([{ result: 'retry', reason: expect.stringContaining('Waiting until') }]);
  expect(room.proxy.calls).toHaveLength(requests);
  room.pass(6 * MINUTE_MS);
  const sentFrom = room.clock();
  expect(await room.results()).toEqual(['bluesky sent']);
  expect(Date.parse((await room.owner.posts())[0].value.createdAt)).toBeGreaterThanOrEqual(sentFrom);
});
