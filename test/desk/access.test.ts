import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Hono } from 'hono';
import { describe, expect, test } from 'vitest';
import { isPaused } from '../../src/cycle/publish/pace.ts';
import { limitAttempts } from '../../src/desk/access/attempts.ts';
import { adminToken } from '../../src/desk/access/token.ts';
import { DAY_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { temporaryFolder } from '../support/folder.ts';
import { openDesk, TOKEN } from './open-desk.ts';

const PAGES = [
  '/drafts',
  '/posts',
  '/posts/p0',
  '/posts/p0/picture',
  '/cycles',
  '/cycles/1',
  '/why',
  '/feeds',
  '/stories',
  '/trends',
  '/settings',
  '/prompts/select',
  '/links',
  '/links/1/picture',
];
const ACTIONS = ['/run', '/pause', '/resume', '/logout', '/settings', '/settings/example', '/block', '/unblock'].concat(
  ['edit', 'approve', 'reject', 'restore'].map((verb) => `/drafts/p0/${verb}`),
  ['retract', 'correct', 'replace', 'preview'].map((verb) => `/posts/p0/${verb}`),
  ['', '/import', '/1/mark', '/1/remove'].map((rest) => `/feeds${rest}`),
  ['', '/1', '/1/preview'].map((rest) => `/links${rest}`),
  ['', '/try', '/stop', '/discard', '/revert'].map((rest) => `/prompts/select${rest}`),
);

describe('without credentials', () => {
  test('pages lead to the login, and everything else answers 401', async () => {
    const stranger = (await openDesk()).as({});
    expect((await stranger.get('/')).headers.get('location')).toBe('/login');
    for (const path of PAGES) {
      expect((await stranger.get(path)).headers.get('location')).toBe(`/login?next=${encodeURIComponent(path)}`);
    }
    for (const path of ['/metrics', '/api/posts', '/api/cycles', '/api/cycles/1']) {
      const response = await stranger.get(path);
      expect([path, response.status, response.headers.get('www-authenticate')]).toEqual([
        path,
        401,
        'Bearer realm="skydesk"',
      ]);
    }
    for (const path of ACTIONS) expect([path, (await stranger.post(path)).status]).toEqual([path, 401]);
  });

  test("with feeds off, the feed generator's paths are a plain 404", async () => {
    const desk = await openDesk();
    for (const path of ['/.well-known/did.json', '/xrpc/app.bsky.feed.getFeedSkeleton']) {
      expect((await desk.request(path)).status).toBe(404);
    }
  });

  test("with feeds on, their routes are open and pass none of the desk's middleware", async () => {
    const desk = await openDesk({ feedRoutes: new Hono().get('/xrpc/ping', ({ text }) => text('pong')) });
    const response = await desk.request('/xrpc/ping');
    expect(await response.text()).toBe('pong');
    expect(response.headers.has('content-security-policy')).toBe(false);
    expect((await desk.request('/metrics')).status).toBe(401);
  });
});

describe('logging in', () => {
  test.each([
    ['the right token', TOKEN, '/', true],
    ['a wrong token', 'guess', '/login?refused=wrong', false],
    ['an empty token', '', '/login?refused=wrong', false],
  ])('a link with %s is redirected at once', async (_name, token, location, isIn) => {
    const { headers } = await (await openDesk()).request(`/login?token=${token}`);
    expect([headers.get('location'), headers.has('set-cookie')]).toEqual([location, isIn]);
  });

  test.each([
    ['over plain HTTP', {}, false],
    ['behind X-Forwarded-Proto', { 'x-forwarded-proto': 'https' }, true],
    ['behind Forwarded', { forwarded: 'for=192.0.2.1;proto=https' }, true],
  ])('the cookie is HttpOnly and SameSite, and does not hold the token, %s', async (_name, headers, isSecure) => {
    const desk = await openDesk();
    const cookie = (await desk.as(headers).post('/login', { token: ` ${TOKEN}\n` })).headers.get('set-cookie');
    expect(cookie).toMatch(/; HttpOnly.*; SameSite=Lax/);
    expect(cookie).not.toContain(TOKEN);
    expect(cookie.includes('; Secure')).toBe(isSecure);
  });

  test.each([
    ['/posts?q=river', '/posts?q=river'],
    ['//elsewhere.example', '/'],
    ['/\\elsewhere.example', '/'],
    ['https://elsewhere.example/', '/'],
    ['/posts\r\nx: y', '/'],
  ])('next=%j leads to %s', async (next, location) => {
    const response = await (await openDesk()).as({}).post('/login', { token: TOKEN, next });
    expect(response.headers.get('location')).toBe(location);
  });

  test('a session outlives a restart, but not a new token, thirty days or logging out', async () => {
    const env = { SKYDESK_STATE_DIR: temporaryFolder() };
    const operator = await (await openDesk({ env })).logIn();
    async function statusAt(options) {
      const desk = await openDesk({ env, ...options });
      return (await desk.as({ cookie: operator.cookie }).get('/api/posts')).status;
    }
    expect(await statusAt({})).toBe(200);
    expect(await statusAt({ token: 'another-token' })).toBe(401);
    expect(await statusAt({ clock: () => Date.now() + 31 * DAY_MS })).toBe(401);
    await operator.post('/logout', { csrf: operator.csrf });
    expect(await statusAt({})).toBe(401);
  });
});

test('two desks on one host keep their own sessions, though their bots share a name and a token', async () => {
  const desks = [await openDesk(), await openDesk()];
  const jar = new Map();
  for (const desk of desks) jar.set(...(await desk.logIn()).cookie.split('='));
  const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
  for (const desk of desks) expect((await desk.as({ cookie }).get('/api/posts')).status).toBe(200);
});

describe('wrong tokens', () => {
  test('ten, by any route, shut out even the right one for a while, but end no session', async () => {
    let now = Date.now();
    const desk = await openDesk({ clock: () => now });
    const operator = await desk.logIn();
    for (let n = 0; n < 4; n++) expect((await desk.as({ authorization: 'Bearer guess' }).get('/')).status).toBe(401);
    for (let n = 0; n < 3; n++) expect((await desk.as({}).post('/login', { token: 'guess' })).status).toBe(401);
    for (let n = 0; n < 3; n++) await desk.request('/login?token=guess');

    const refused = await desk.get('/metrics');
    expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '900']);
    expect((await desk.as({}).post('/login', { token: TOKEN })).status).toBe(429);
    expect((await operator.get('/')).status).toBe(200);
    expect(desk.logged).toEqual([expect.stringContaining('too many wrong desk tokens')]);

    now += 15 * MINUTE_MS;
    expect((await desk.get('/api/posts')).status).toBe(200);
  });

  const proxied = (forwardedFor) => ({ address: '127.0.0.1', forwardedFor });
  test.each([
    [
      'another caller behind the same proxy is not shut out',
      10,
      () => proxied('192.0.2.1'),
      proxied('192.0.2.2'),
      false,
    ],
    [
      "a caller's own claim counts for nothing",
      10,
      (n) => proxied(`10.0.0.${n}, 192.0.2.1`),
      proxied('192.0.2.1'),
      true,
    ],
    ['forged callers share the limit of their address', 100, (n) => proxied(`10.0.0.${n}`), proxied('192.0.2.2'), true],
    ['an IPv6 network is one caller', 10, (n) => ({ address: `2001:db8::${n}` }), { address: '2001:db8::ffff' }, true],
    [
      'another address is not shut out',
      100,
      () => ({ address: '::ffff:192.0.2.1' }),
      { address: '::ffff:192.0.2.2' },
      false,
    ],
    [
      'the oldest callers are forgotten, so memory is bounded',
      6000,
      (n) => ({ address: n < 10 ? '192.0.2.1' : `10.0.${n >> 8}.${n & 255}` }),
      { address: '192.0.2.1' },
      false,
    ],
  ])('%s', (_name, count, guesser, caller, mustWait) => {
    const attempts = limitAttempts();
    for (let n = 0; n < count; n++) attempts.noteWrong(guesser(n), 0);
    expect(attempts.waitMs(caller, 1) > 0).toBe(mustWait);
  });
});

describe('forms', () => {
  test("need the session's own CSRF token, and must come from the desk's pages", async () => {
    const desk = await openDesk();
    const [operator, other] = [await desk.logIn(), await desk.logIn()];
    for (const path of ACTIONS) expect([path, (await operator.post(path)).status]).toEqual([path, 403]);
    expect((await operator.post('/pause', { csrf: other.csrf })).status).toBe(403);
    const elsewhere = desk.as({ cookie: operator.cookie, 'sec-fetch-site': 'same-site' });
    expect((await elsewhere.post('/pause', { csrf: operator.csrf })).status).toBe(403);
    expect((await operator.get('/pause')).status).toBe(404);
    expect(await isPaused(desk.store, 0)).toBe(false);

    expect((await operator.post('/pause', { csrf: operator.csrf })).status).toBe(303);
    expect(await isPaused(desk.store, 0)).toBe(true);
  });

  const streamed = (text) => new Blob([text]).stream();
  test.each([
    ['too large', `token=${'x'.repeat(40_000)}`, 413],
    ['too large, with no length given', streamed(`token=${'x'.repeat(40_000)}`), 413],
    ['small, with no length given', streamed(`token=${TOKEN}`), 303],
  ])('a body that is %s', async (_name, body, status) => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const response = await (await openDesk()).request('/login', { method: 'POST', headers, body, duplex: 'half' });
    expect(response.status).toBe(status);
  });

  test.each([
    ['/pause', 32_768],
    ['/prompts/select', 327_680],
    ['/feeds/import', 2_000_000],
  ])('%s takes %i bytes at most, and only from the operator', async (path, limit) => {
    const desk = await openDesk();
    const sent = async (caller, bytes) => (await caller.post(path, { x: 'x'.repeat(bytes - 2) })).status;
    expect(await sent(desk, limit)).not.toBe(413);
    expect(await sent(desk, limit + 1)).toBe(413);
    expect(await sent(desk.as({}), 1000)).toBe(401);
  });

  test('a broken form is a 400', async () => {
    const init = { method: 'POST', headers: { 'content-type': 'multipart/form-data' }, body: 'nonsense' };
    expect((await (await openDesk()).request('/login', init)).status).toBe(400);
  });
});

test.each(['/login', '/', '/nowhere', '/api/posts', '/metrics'])(
  '%s has a strict policy and is not cached',
  async (path) => {
    const { headers } = await (await openDesk()).get(path);
    expect(headers.get('content-security-policy')).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|data:/);
    expect([headers.get('cache-control'), headers.get('referrer-policy')]).toEqual(['no-store', 'no-referrer']);
  },
);

describe('the token', () => {
  test('is made once, even by two first uses at once, and only its owner can read it', async () => {
    const settings = { stateDir: join(temporaryFolder(), 'state'), bot: 'default' };
    const [first, second] = await Promise.all([adminToken(settings), adminToken(settings)]);
    const path = join(settings.stateDir, 'default.token');
    expect(first).toMatch(/^[\w-]{43}$/);
    expect([second, await adminToken(settings), readFileSync(path, 'utf8').trim()]).toEqual([first, first, first]);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(readdirSync(settings.stateDir)).toEqual(['default.token']);
  });

  test('from the settings is not written down', async () => {
    const stateDir = temporaryFolder();
    expect(await adminToken({ stateDir, bot: 'default', adminToken: TOKEN })).toBe(TOKEN);
    expect(readdirSync(stateDir)).toEqual([]);
  });

  test('is read from a file that was saved on Windows', async () => {
    const stateDir = temporaryFolder({ 'default.token': Buffer.from(`\ufeff${TOKEN}\r\n`, 'utf16le') });
    expect(await adminToken({ stateDir, bot: 'default' })).toBe(TOKEN);
  });

  test('is never empty', async () => {
    const stateDir = temporaryFolder({ 'default.token': '\n' });
    await expect(adminToken({ stateDir, bot: 'default' })).rejects.toThrow(
      /default\.token does not hold a usable token/,
    );
  });
});
