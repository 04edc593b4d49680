import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { createHttpClient } from '../../../src/net/client.ts';
import { openRepo, POSTS } from '../../../src/publish/bluesky/repo.ts';
import { sessionInStore } from '../../../src/publish/bluesky/sessions.ts';
import { HOUR_MS, MINUTE_MS } from '../../../src/runtime/clock.ts';
import { createAccount } from '../../support/bluesky.ts';
import { JPEG, openNewsroom } from '../newsroom.ts';

async function use(account) {
  const repo = await openRepo(account);
  await repo.list(POSTS, 1);
  return repo.did;
}

function sessionCalls({ proxy }) {
  return { logins: proxy.count('createSession'), refreshes: proxy.count('refreshSession') };
}

function sessionPath({ stateDir }) {
  return join(stateDir, 'default.session.json');
}

test('many runs make one login and no refresh, with tokens that only their owner can read', async () => {
  const room = await openNewsroom();
  for (let run = 0; run < 3; run++) await use(room.account());
  expect(room.proxy.calls.map(({ method }) => method)).toEqual(['createSession', ...Array(3).fill('listRecords')]);
  expect(statSync(sessionPath(room)).mode & 0o777).toBe(0o600);
  expect(readFileSync(sessionPath(room), 'utf8')).not.toContain(room.owner.password);
});

test('a session can be kept in the store, with no file', async () => {
  const room = await openNewsroom();
  for (let run = 0; run < 2; run++) await use(room.account({ sessions: sessionInStore(room.store) }));
  expect(sessionCalls(room)).toEqual({ logins: 1, refreshes: 0 });
  expect(readdirSync(room.stateDir).filter((name) => name.includes('session'))).toEqual([]);
});

test('a handle written with @ and capitals is the same account', async () => {
  const room = await openNewsroom();
  await use(room.account({ handle: ` @${room.owner.handle.toUpperCase()}` }));
  await use(room.account());
  expect(sessionCalls(room).logins).toBe(1);
});

test("posting works through Skydesk's own HTTP client", async () => {
  const room = await openNewsroom();
  const http = createHttpClient({ allowHosts: [], timeoutMs: 30_000, env: {} });
  await room.draft({ jpeg: JPEG });
  const results = await room.results({ destinations: room.destinations({ fetch: http.serviceFetch }) });
  await http.close();
  expect(results).toEqual(['bluesky sent']);
  expect(await room.owner.blob((await room.owner.posts())[0].value.embed.external.thumb)).toEqual(JPEG);
});

describe('expired tokens', () => {
  test('are refreshed once for calls made together, and saved before they are used', async () => {
    const room = await openNewsroom();
    const account = room.account();
    await use(account);
    const before = readFileSync(sessionPath(room), 'utf8');
    room.proxy.expireTokens();
    const savedAtUse = [];
    room.proxy.fail('listRecords', { before: () => savedAtUse.push(readFileSync(sessionPath(room), 'utf8')) });
    await Promise.all([use(account), use(account), use(account)]);
    await use(room.account());
    expect(sessionCalls(room)).toEqual({ logins: 1, refreshes: 1 });
    expect(savedAtUse).toEqual([readFileSync(sessionPath(room), 'utf8')]);
    expect(savedAtUse[0]).not.toBe(before);
  });

  test.each(['drop-request', 'drop-reply', 'server-error', 'rate-limit'])(
    'are kept when the refresh meets %s',
    async (kind) => {
      const room = await openNewsroom();
      await use(room.account());
      const saved = readFileSync(sessionPath(room), 'utf8');
      room.proxy.expireTokens();
      room.proxy.fail('refreshSession', { kind });
      await expect(use(room.account())).rejects.toThrow(/Bluesky/);
      expect(readFileSync(sessionPath(room), 'utf8')).toBe(saved);
      await use(room.account());
      expect(sessionCalls(room).logins).toBe(1);
    },
  );

  test('do not cause a loop when the new ones are turned down too', async () => {
    const room = await openNewsroom();
    room.proxy.fail('listRecords', { kind: 'expired-token', times: Infinity });
    await expect(use(room.account())).rejects.toThrow('ExpiredToken');
    expect(sessionCalls(room)).toEqual({ logins: 1, refreshes: 2 });
  });
});

test.each([
  ['the tokens are revoked', (room) => room.proxy.revokeTokens()],
  ['the file is cut short', (room) => writeFileSync(sessionPath(room), '{"service":"ht')],
  ['the file holds something else', (room) => writeFileSync(sessionPath(room), '[null]')],
  [
    'the tokens are garbled',
    (room) => writeFileSync(sessionPath(room), readFileSync(sessionPath(room), 'utf8').replaceAll('"eyJ', '"xyJ')),
  ],
])('there is one new login when %s', async (_name, spoil) => {
  const room = await openNewsroom();
  await use(room.account());
  spoil(room);
  // An upload, because the server lets anyone read.
  for (let run = 0; run < 2; run++) await (await openRepo(room.account())).upload(JPEG);
  expect(sessionCalls(room).logins).toBe(2);
});

test('tokens of another handle or service are not used', async () => {
  const room = await openNewsroom();
  const { did, handle, password } = await createAccount(inject('blueskyUrl'));
  await use(room.account());
  expect(await use(room.account({ handle, password }))).toBe(did);
  const requests = room.proxy.calls.length;
  await use(room.account({ handle, password, service: inject('blueskyUrl') }));
  expect(room.proxy.calls).toHaveLength(requests);
});

test('a new password means a new login, so a handle that was given to another account is followed', async () => {
  const room = await openNewsroom();
  const { handle, xrpc } = room.owner;
  await use(room.account());
  await xrpc('identity.updateHandle', { body: { handle: `x${handle}` } });
  const successor = await createAccount(inject('blueskyUrl'), handle);
  expect(await use(room.account({ password: successor.password }))).toBe(successor.did);
});

test.each(['before', 'after'])('an account deactivated %s the login is named so, until it is back', async (when) => {
  const room = await openNewsroom();
  if (when === 'after') await use(room.account());
  await room.owner.xrpc('server.deactivateAccount', { body: {} });
  for (let run = 0; run < 2; run++) await expect(use(room.account())).rejects.toThrow('status "deactivated"');
  await room.owner.xrpc('server.activateAccount', { method: 'POST' });
  expect(await use(room.account())).toBe(room.owner.did);
  expect(sessionCalls(room).logins).toBe(1);
});

test('only calls for the AppView name it', async () => {
  const room = await openNewsroom();
  const appView = 'did:web:api.bsky.app#bsky_appview';
  const account = room.account({ appView });
  await use(account);
  room.proxy.fail('getPosts', { kind: 'answer', status: 200, body: { posts: [] } });
  await (await account.agent()).app.bsky.feed.getPosts({ uris: [`at://${room.owner.did}/${POSTS}/3kabc`] });
  expect(room.proxy.calls.map(({ headers }) => headers['atproto-proxy'])).toEqual([undefined, undefined, appView]);
});

describe('a wrong password', () => {
  test('is explained each run but tried only every six hours, and a corrected one works at once', async () => {
    const room = await openNewsroom();
    const tryWrong = () =>
      expect(use(room.account({ password: 'mistyped' }))).rejects.toThrow(/is wrong: create an app/);
    await tryWrong();
    room.pass(5 * HOUR_MS);
    await tryWrong();
    expect(sessionCalls(room).logins).toBe(1);
    expect(readFileSync(sessionPath(room), 'utf8')).not.toContain('mistyped');
    room.pass(2 * HOUR_MS);
    await tryWrong();
    expect(sessionCalls(room).logins).toBe(2);
    expect(await use(room.account())).toBe(room.owner.did);
  });

  test("is told apart from the account's main password", async () => {
    const room = await openNewsroom();
    room.proxy.fail('createSession', { kind: 'answer', status: 401, body: { error: 'AuthFactorTokenRequired' } });
    await expect(room.account().agent()).rejects.toThrow('main password');
  });
});

test('a limit on logins is waited out', async () => {
  const room = await openNewsroom();
  const account = room.account();
  room.proxy.fail('createSession', { kind: 'rate-limit', seconds: 600 });
  await expect(use(account)).rejects.toThrow('429');
  await expect(use(account)).rejects.toThrow('not tried again before');
  room.pass(11 * MINUTE_MS);
  await use(account);
  expect(sessionCalls(room).logins).toBe(2);
});

test('a service that is not Bluesky is named as the fault', async () => {
  const room = await openNewsroom();
  room.proxy.fail('createSession', { kind: 'answer', status: 200, body: '<h1>Welcome</h1>' });
  await expect(room.account().agent()).rejects.toThrow('Check BLUESKY_SERVICE');
});

test('a server that never answers is given up on', async () => {
  const room = await openNewsroom();
  room.proxy.fail('createSession', { kind: 'hang' });
  await expect(room.account({ timeoutMs: 50 }).agent()).rejects.toThrow('did not answer within 0.05 s');
});
