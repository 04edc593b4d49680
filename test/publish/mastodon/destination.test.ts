import { describe, expect, onTestFinished, test } from 'vitest';
import { mastodonDestination } from '../../../src/publish/mastodon/destination.ts';
import { HOUR_MS, MINUTE_MS } from '../../../src/runtime/clock.ts';
import { startMastodon } from '../../support/mastodon.ts';
import { COMET, FERRY, openNewsroom, STALE_AFTER_MS } from '../newsroom.ts';

const DOWN = { kind: 'answer', status: 503, error: 'Service unavailable' };

test("the story goes to both, fitted to the server's own limit", async () => {
  const room = await openNewsroom({ mastodon: { maxCharacters: 100, charactersPerUrl: 30 } });
  await room.draft({ tag: 'COVID-19' });
  expect(await room.results()).toEqual(['bluesky sent', 'mastodon sent']);
  const [status] = room.mastodon.statuses;
  expect(status).toMatchObject({ visibility: 'unlisted', language: 'en' });
  expect(status.text.split('\n\n')).toEqual([expect.stringMatching(/^The Port Averly.*…$/), FERRY.url, '#COVID19']);
});

test("a server that states no limits gets Mastodon's usual ones", async () => {
  const room = await openNewsroom({ mastodon: {} });
  await room.draft();
  room.mastodon.fail('instance', { kind: 'answer', status: 404 });
  expect(await room.results()).toContain('mastodon sent');
});

test.each([
  ['is down', 'create', DOWN],
  ['drops the request', 'create', { kind: 'drop-request' }],
  ['cannot give its limits', 'instance', DOWN],
  ['turns down the token', 'create', { kind: 'answer', status: 401, error: 'The access token is invalid' }],
])('when Mastodon %s it catches up alone, even while nothing new may be posted', async (_name, route, fault) => {
  const room = await openNewsroom({ mastodon: {} });
  await room.draft();
  room.mastodon.fail(route, fault);
  expect(await room.results()).toEqual(['bluesky sent', 'mastodon retry']);
  await room.draft(COMET);
  expect(await room.results({ mayPost: false })).toEqual(['mastodon sent']);
  expect(await room.results({ mayPost: false })).toEqual([]);
  expect(room.mastodon.statuses).toMatchObject([{ text: expect.stringContaining(FERRY.url) }]);
});

test('a refusal by Mastodon leaves the post posted', async () => {
  const room = await openNewsroom({ mastodon: {} });
  await room.draft();
  room.mastodon.fail('create', { kind: 'answer', status: 422, error: 'Validation failed: disallowed hashtag' });
  const [, refusal] = await room.flush();
  expect(refusal).toMatchObject({
    result: 'failed',
    post: { status: 'posted' },
    reason: expect.stringContaining('hashtag'),
  });
  expect(await room.flush()).toEqual([]);
});

describe('GoToSocial', () => {
  const longLink = (length) => `https://courier.example/${'ferry/'.repeat(length / 6)}a`;

  test('gets a shorter text when it counts the link in full', async () => {
    const room = await openNewsroom({ mastodon: { isGoToSocial: true, maxCharacters: 200 } });
    await room.draft({ url: longLink(120) });
    expect(await room.results()).toEqual(['bluesky sent', 'mastodon sent']);
    expect(room.mastodon.statuses[0].text.split('\n\n')).toEqual([
      expect.stringMatching(/^The Port.*…$/),
      longLink(120),
      '#Économie',
    ]);
  });

  test('refuses for good with a 400', async () => {
    const room = await openNewsroom({ mastodon: { isGoToSocial: true, maxCharacters: 200 } });
    await room.draft({ url: longLink(240) });
    expect(await room.results()).toEqual(['bluesky sent', 'mastodon failed']);
    expect(await room.flush()).toEqual([]);
  });

  test('is not sent a status again while the first may still land', async () => {
    const room = await openNewsroom({ mastodon: { isGoToSocial: true } });
    await room.draft();
    room.mastodon.fail('create', { kind: 'drop-request' });
    await room.flush();
    expect(await room.results()).toEqual(['mastodon retry']);
    room.pass(11 * MINUTE_MS);
    expect(await room.results()).toEqual(['mastodon sent']);
  });
});

test('a rate limit is waited out', async () => {
  const room = await openNewsroom({ mastodon: {} });
  await room.draft();
  room.mastodon.fail('create', { kind: 'rate-limit', seconds: 1200 });
  await room.flush();
  room.pass(15 * MINUTE_MS);
  expect(await room.results()).toEqual(['mastodon retry']);
  room.pass(6 * MINUTE_MS);
  expect(await room.results()).toEqual(['mastodon sent']);
});

describe('after a lost reply', () => {
  async function loseReply() {
    const room = await openNewsroom({ mastodon: {} });
    await room.draft();
    room.mastodon.fail('create', { kind: 'drop-reply' });
    room.mastodon.fail('list', DOWN);
    expect(await room.results()).toEqual(['bluesky sent', 'mastodon retry']);
    return room;
  }

  test('the status is found pages down, when its key has long been forgotten', async () => {
    const room = await loseReply();
    room.pass(2 * HOUR_MS);
    for (let n = 0; n < 90; n++) room.mastodon.add(`Remark ${n}`);
    expect(await room.results()).toEqual(['mastodon found']);
    expect(room.mastodon.statuses).toHaveLength(91);
  });

  test('nothing is sent while the statuses cannot be read', async () => {
    const room = await loseReply();
    room.mastodon.fail('list', DOWN);
    expect(await room.results()).toEqual(['mastodon retry']);
    expect(room.mastodon.calls.filter((route) => route === 'create')).toHaveLength(1);
  });

  test('a status that the operator deleted stays deleted, told by its idempotency key', async () => {
    const room = await loseReply();
    room.mastodon.statuses.pop();
    expect(await room.flush()).toMatchObject([{ result: 'dropped', post: { status: 'posted' } }]);
    expect(room.mastodon.statuses).toEqual([]);
  });
});

describe('while Bluesky is down', () => {
  async function reachMastodonOnly() {
    const room = await openNewsroom({ mastodon: {} });
    await room.draft();
    room.proxy.fail('createSession', { kind: 'server-error' });
    expect(await room.results()).toEqual(['bluesky retry', 'mastodon sent']);
    return room;
  }

  test('Mastodon gets the story, and Bluesky follows alone', async () => {
    const room = await reachMastodonOnly();
    expect(await room.results()).toEqual(['bluesky sent']);
  });

  const otherOutlet = {
    title: 'Ferry to Port Averly resumes as harbour dredging ends',
    summary: 'Ferry sailings to Port Averly have resumed now that the £4m dredging of the harbour is over.',
    url: 'https://gazette.example/averly-ferry',
  };

  test.each([
    ['the same link', { ...COMET, url: FERRY.url }, 'dropped'],
    ["another outlet's report", otherOutlet, 'dropped'],
    ['another story', COMET, 'sent'],
  ])(
    'the draft goes stale, and Mastodon gets no story twice when the next draft is %s',
    async (_name, story, result) => {
      const room = await reachMastodonOnly();
      room.pass(STALE_AFTER_MS + MINUTE_MS);
      expect(await room.results()).toEqual(['bluesky dropped']);
      await room.draft(story);
      expect(await room.results()).toEqual(['bluesky sent', `mastodon ${result}`]);
    },
  );
});

describe('the check', () => {
  async function check(serverOptions, options = {}) {
    const server = await startMastodon(serverOptions);
    onTestFinished(server.close);
    return mastodonDestination({
      url: server.url,
      token: server.token,
      visibility: 'public',
      fetch,
      ...options,
    }).check();
  }

  test('names the account and its limit', async () => {
    expect(await check({ maxCharacters: 800 })).toEqual({
      account: expect.stringMatching(/^@desk@127/),
      maxCharacters: 800,
    });
  });

  test.each([
    ['a wrong token', {}, { token: 'mistyped' }],
    ['a token that cannot read statuses', { scopes: ['read:accounts', 'write:statuses'] }, {}],
  ])('gives the fix for %s', async (_name, serverOptions, options) => {
    await expect(check(serverOptions, options)).rejects.toThrow(
      'with the scopes read:accounts, read:statuses and write',
    );
  });
});
