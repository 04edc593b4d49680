import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { NOWHERE } from '../support/nowhere.ts';
import { answer, redirect, site, testClient, upstreamProxy } from '../support/web.ts';

const trusted = { maxBytes: 1000, trusted: true };
const untrusted = { maxBytes: 1000 };
const text = (response) => Buffer.from(response.body).toString();
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

test('names itself, and treats any status as a response', async () => {
  const news = await site({ '/': answer(504, { 'X-Note': ['a', 'b'] }, 'late') });
  const response = await testClient().request(news.url, trusted);
  expect([response.status, response.headers['x-note'], text(response)]).toEqual([504, 'a, b', 'late']);
  expect(news.requests[0].headers['user-agent']).toMatch(/^Skydesk\/\d/);
});

test("gives the operator's contact with its name, on every hop", async () => {
  const news = await site({ '/': redirect('/end'), '/end': 'story' });
  await testClient({ contact: 'desk@herald.example' }).request(news.url, trusted);
  const named = expect.stringMatching(/^Skydesk\/\S+ \(.*; \+desk@herald\.example\)$/);
  expect(news.requests.map(({ headers }) => headers['user-agent'])).toEqual([named, named]);
});

describe('bodies', () => {
  const compressors = [
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['Deflate', deflateRawSync],
    ['br', brotliCompressSync],
    ['gzip, br', (bytes) => brotliCompressSync(gzipSync(bytes))],
    ['x-gzip', (bytes) => gzipSync(bytes).subarray(0, -8)],
    ['utf-8', (bytes) => bytes],
  ];

  test.each(compressors)('%s is read up to the limit and refused one byte past it', async (encoding, compress) => {
    const serve = (length) => answer(200, { 'content-encoding': encoding }, compress(Buffer.alloc(length, 'a')));
    const news = await site({ '/fits': serve(1000), '/over': serve(1001) });
    const http = testClient();
    expect(text(await http.request(`${news.url}/fits`, trusted))).toBe('a'.repeat(1000));
    expect(await failure(http.request(`${news.url}/over`, trusted))).toMatchObject({ kind: 'too-large' });
  });

  test('an endless body is refused without waiting for its end', async () => {
    const news = await site({ '/': (_request, response) => response.write('a'.repeat(2000)) });
    expect((await failure(testClient().request(news.url, trusted))).message).toContain('limit of 1,000 bytes');
  });

  test('a trickle meets the time limit, and its connection is closed', async () => {
    const news = await site({
      '/': (_request, response) => {
        const drip = setInterval(() => response.write('a'), 20);
        response.on('close', () => clearInterval(drip));
      },
    });
    expect((await failure(testClient().request(news.url, { ...trusted, timeoutMs: 300 }))).kind).toBe('timeout');
    await expect.poll(promisify(news.server.getConnections.bind(news.server))).toBe(0);
  });
});

describe('failures', () => {
  test.each([
    ['a hang-up', (request) => request.socket.destroy(), 'connection'],
    ['half a body', (request) => request.socket.end('HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nhalf'), 'connection'],
    ['another protocol', (request) => request.socket.end('220 mail ready\r\n'), 'bad-response'],
    ['corrupt gzip', answer(200, { 'content-encoding': 'gzip' }, Buffer.alloc(40, 0x1f)), 'bad-response'],
    ['corrupt brotli', answer(200, { 'content-encoding': 'br' }, Buffer.alloc(40, 0xff)), 'bad-response'],
    ['a redirect loop', redirect('/'), 'redirects'],
    ['a redirect to a file', redirect('file:///news.html'), 'invalid-url'],
  ])('%s', async (_name, route, kind) => {
    const news = await site({ '/': route });
    const error = await failure(testClient().request(news.url, trusted));
    expect(error).toMatchObject({ name: 'FetchError', kind, message: expect.stringContaining(news.host) });
  });

  test('an unknown name, a plain port asked for https, a closed port and another scheme are told apart', async () => {
    const news = await site();
    const kindOf = async (url) => (await failure(testClient().request(url, trusted))).kind;
    expect(await kindOf('http://herald.example/')).toBe('dns');
    expect(await kindOf(`https://${news.host}/`)).toBe('tls');
    expect(await kindOf(`ftp://${news.host}/`)).toBe('invalid-url');
    expect(await kindOf(`http://${NOWHERE}/`)).toBe('connection');
  });

  test("the client's signal stops a running request and refuses the next", async () => {
    const stop = new AbortController();
    const news = await site({ '/': () => stop.abort() });
    const http = testClient({ signal: stop.signal });
    expect((await failure(http.request(news.url, trusted))).kind).toBe('aborted');
    expect((await failure(http.request(news.url, trusted))).kind).toBe('aborted');
    expect(news.requests).toHaveLength(1);
  });

  test('a process ends by itself after requests that hung, even in the handshake, with no close()', async () => {
    const news = await site({ '/hang': () => {}, '/fine': 'fine' });
    news.server.on('clientError', () => {});
    const script = `import { createHttpClient } from './src/net/client.ts';
      const http = createHttpClient({ allowHosts: [], timeoutMs: 600000, env: {} });
      await http.request('${news.url}/fine', { maxBytes: 9, trusted: true });
      for (const url of ['${news.url}/hang', 'https://${news.host}/'])
        await http.request(url, { maxBytes: 9, trusted: true, timeoutMs: 300 }).catch((error) => console.log(error.kind));`;
    const run = promisify(execFile)(process.execPath, ['--import=tsx', '--input-type=module', '-e', script], {
      timeout: 50_000,
    });
    expect((await run).stdout).toBe('timeout\ntimeout\n');
  });
});

describe('redirects', () => {
  test('cookies last for one chain and no longer', async () => {
    const news = await site({
      '/story': (request, response) =>
        request.headers.cookie ? response.end('story') : redirect('/set')(request, response),
      '/set': answer(302, { location: '/story', 'set-cookie': ['seen=1; Path=/', 'id=2'] }),
    });
    const http = testClient();
    expect(text(await http.request(`${news.url}/story`, trusted))).toBe('story');
    await http.request(`${news.url}/story`, trusted);
    expect(news.requests.slice(2, 4).map(({ headers }) => headers.cookie)).toEqual(['seen=1; id=2', undefined]);
  });

  test('a move is reported only as far as every redirect was permanent', async () => {
    const news = await site({
      '/a': redirect('/b', 301),
      '/b': redirect('/c', 308),
      '/c': redirect('/d', 302),
      '/d': redirect('/e', 301),
    });
    const movedTo = async (path) => (await testClient().request(news.url + path, trusted)).movedTo;
    expect([await movedTo('/a'), await movedTo('/c')]).toEqual([`${news.url}/c`, undefined]);
  });

  test('raw UTF-8 in Location is followed', async () => {
    const news = await site({ '/': redirect(Buffer.from('/café').toString('latin1')), '*': 'found' });
    expect(decodeURI((await testClient().request(news.url, trusted)).url)).toBe(`${news.url}/café`);
  });

  test('a login in a configured URL is sent to its own host only, and never handed back', async () => {
    const other = await site({ '/': 'other' });
    const news = await site({ '/a': redirect('/b'), '/b': redirect(other.url), '/c': 'c' });
    const http = testClient({ allowHosts: [other.host] });
    await http.request(`http://ann:p%40ss%25@${news.host}/a`, {
      ...trusted,
      headers: { 'X-Api-Key': 'k', Accept: 'a/b' },
    });
    expect(news.requests.map(({ headers }) => headers.authorization)).toEqual(
      Array(2).fill(`Basic ${btoa('ann:p@ss%')}`),
    );
    const { authorization, 'x-api-key': key, accept } = other.requests[0].headers;
    expect([authorization, key, accept]).toEqual([undefined, undefined, 'a/b']);
    expect((await http.request(`http://ann:pass@${news.host}/c`, trusted)).url).toBe(`${news.url}/c`);
  });

  test('a body is dropped by 303, repeated by 307, and never taken to another host', async () => {
    const other = await site();
    const news = await site({
      '/303': redirect('/end', 303),
      '/307': redirect('/end', 307),
      '/away': redirect(other.url, 307),
    });
    const post = (path) =>
      testClient({ allowHosts: [other.host] }).request(news.url + path, { ...trusted, method: 'POST', body: 'login' });
    await post('/303');
    await post('/307');
    const ends = news.requests.filter(({ url }) => url === '/end').map(({ method, body }) => `${method} ${body}`);
    expect(ends).toEqual(['GET ', 'POST login']);
    expect([(await post('/away')).status, other.connections()]).toEqual([307, 0]);
  });
});

describe('the address guard', () => {
  test.each(['127.0.0.1', '0x7f.1', '[::ffff:127.0.0.1]', 'inside.example'])(
    'refuses %s before connecting',
    async (host) => {
      const inside = await site({ '/': 'private' });
      const http = testClient({ names: { 'inside.example': ['127.0.0.1'] } });
      const error = await failure(http.request(`http://${host}:${inside.port}/`, untrusted));
      expect(error).toMatchObject({ kind: 'private-address', message: expect.stringContaining('SKYDESK_ALLOW_HOSTS') });
      expect(inside.connections()).toBe(0);
    },
  );

  test("refuses localhost as the system's resolver gives it", async () => {
    const inside = await site();
    const request = testClient({ resolveName: undefined }).request(`http://localhost:${inside.port}/`, untrusted);
    expect((await failure(request)).kind).toBe('private-address');
  });

  test('trust covers neither a redirect to another host nor a later link to the same one', async () => {
    const inside = await site();
    const news = await site({ '/': 'feed', '/away': redirect(inside.url) });
    const http = testClient();
    await http.request(news.url, trusted);
    expect((await failure(http.request(`${news.url}/away`, trusted))).kind).toBe('private-address');
    expect((await failure(http.request(news.url, untrusted))).kind).toBe('private-address');
    expect([news.requests.length, inside.connections()]).toEqual([2, 0]);
  });

  /** Two sites on one port, as a name with two addresses has: `inside` at 127.0.0.1, and `news` at 127.0.0.2. */
  async function twoAddresses() {
    const inside = await site({ '/': 'private' });
    return { inside, news: await site({ '/': 'story' }, { address: '127.0.0.2', port: inside.port }) };
  }

  test('connects to the address that it checked, whatever the name says next', async () => {
    const { news } = await twoAddresses();
    const answers = ['127.0.0.2', '127.0.0.1'];
    const http = testClient({
      allowHosts: ['127.0.0.2'],
      resolveName: async () => [{ address: answers.shift(), family: 4 }],
    });
    expect(text(await http.request(`http://herald.example:${news.port}/`, untrusted))).toBe('story');
    expect(answers).toEqual(['127.0.0.1']);
  });

  test("leaves out those of a name's addresses that are not allowed", async () => {
    const { inside, news } = await twoAddresses();
    const http = testClient({ allowHosts: ['127.0.0.2'], names: { 'herald.example': ['127.0.0.1', '127.0.0.2'] } });
    expect(text(await http.request(`http://herald.example:${news.port}/`, untrusted))).toBe('story');
    expect(inside.connections()).toBe(0);
  });

  test('a malformed allowance is named', () => {
    expect(() => testClient({ allowHosts: ['10.0.0.0/40'] })).toThrow('SKYDESK_ALLOW_HOSTS: "10.0.0.0/40"');
  });
});

describe('behind a proxy', () => {
  test('a name that only the proxy can resolve goes through it, with its login', async () => {
    const proxy = await upstreamProxy(await site({ '/a': 'story' }));
    const http = testClient({ env: { http_proxy: `http://ann:pass@${proxy.host}`, HTTPS_PROXY: proxy.host } });
    expect(text(await http.request('http://herald.example/a', untrusted))).toBe('story');
    expect((await failure(http.request('https://herald.example/a', untrusted))).kind).toBe('tls');
    expect(proxy.asked).toEqual([
      { method: 'GET', url: 'http://herald.example/a', login: `Basic ${btoa('ann:pass')}` },
      { method: 'CONNECT', url: 'herald.example:443', login: undefined },
    ]);
  });

  test('private addresses and names are still refused', async () => {
    const inside = await site();
    const proxy = await upstreamProxy(inside);
    const http = testClient({ env: { HTTP_PROXY: proxy.host }, names: { 'inside.example': ['127.0.0.1'] } });
    expect((await failure(http.request(inside.url, untrusted))).kind).toBe('private-address');
    expect((await failure(http.request('http://inside.example/', untrusted))).kind).toBe('private-address');
    expect(proxy.asked).toEqual([]);
  });

  test.each([
    ['hangs up', ''],
    ['wants a login', 'HTTP/1.1 407 Proxy Authentication Required\r\ncontent-length: 0\r\n\r\n'],
  ])('a proxy that %s is blamed, and asked once', async (_name, reply) => {
    const proxy = await site({ '*': (request) => request.socket.end(reply) });
    proxy.server.on('connect', (_request, socket) => socket.end(reply));
    const http = testClient({ timeoutMs: 5000, env: { HTTP_PROXY: proxy.url, HTTPS_PROXY: proxy.url } });
    for (const scheme of ['http', 'https']) {
      const error = await failure(http.request(`${scheme}://herald.example/`, untrusted));
      expect(error).toMatchObject({ kind: 'proxy', message: expect.stringContaining(proxy.host) });
    }
    expect(proxy.connections()).toBe(2);
  });
});

describe('as fetch', () => {
  const json = (status, value) => answer(status, { 'content-type': 'application/json' }, JSON.stringify(value));

  test("serves Bluesky's SDK, which passes a Request", async () => {
    const { AtpAgent } = await import('@atproto/api');
    const session = { did: 'did:plc:abcdefghijklmnopqrstuvwx', handle: 'desk.test', accessJwt: 'a', refreshJwt: 'r' };
    const pds = await site({
      '/xrpc/com.atproto.server.createSession': json(200, session),
      '*': json(400, { error: 'InvalidRequest' }),
    });
    const agent = new AtpAgent({ service: pds.url, fetch: testClient().serviceFetch });
    await agent.login({ identifier: 'desk.test', password: 'pass' });
    const error = await failure(agent.uploadBlob(new Uint8Array([0, 255]), { encoding: 'image/jpeg' }));
    expect(error).toMatchObject({ status: 400, error: 'InvalidRequest' });
    expect(pds.requests[1]).toMatchObject({ headers: { authorization: 'Bearer a' }, body: Buffer.from([0, 255]) });
  });

  test("serves Gemini's SDK", async () => {
    const { GoogleGenAI } = await import('@google/genai');
    const gemini = await site({ '*': json(200, { candidates: [{ content: { parts: [{ text: 'hello' }] } }] }) });
    const sdk = new GoogleGenAI({
      apiKey: 'key',
      httpOptions: { baseUrl: gemini.url, fetch: testClient().serviceFetch },
    });
    expect((await sdk.models.generateContent({ model: 'm', contents: 'hi' })).text).toBe('hello');
    expect(gemini.requests[0].headers).toMatchObject({
      'x-goog-api-key': 'key',
      'user-agent': expect.stringContaining('Skydesk'),
    });
  });

  test("rejects with the caller's own reason, and hangs up", async () => {
    const stop = new AbortController();
    const service = await site({ '/': () => {} });
    const call = failure(testClient().serviceFetch(new Request(service.url, { signal: stop.signal })));
    const [, response] = await once(service.server, 'request');
    stop.abort(new Error('enough'));
    await once(response, 'close');
    expect((await call).message).toBe('enough');
  });

  test('guardedFetch keeps the guard and a size limit, and can decline redirects', async () => {
    const news = await site({ '/none': answer(204), '/big': 'a'.repeat(2_000_000), '/moved': redirect('/none') });
    const { guardedFetch } = testClient({ allowHosts: [news.host] });
    expect((await guardedFetch(new URL('/moved', news.url))).status).toBe(204);
    expect((await guardedFetch(`${news.url}/moved`, { redirect: 'error' })).ok).toBe(false);
    expect((await failure(guardedFetch(`${news.url}/big`))).kind).toBe('too-large');
    expect((await failure(testClient().guardedFetch(news.url))).kind).toBe('private-address');
  });
});
