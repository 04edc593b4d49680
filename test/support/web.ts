import { createServer } from 'node:http';
import { connect, isIP } from 'node:net';
import { onTestFinished } from 'vitest';
import { createHttpClient } from '../../src/net/client.ts';
import { listen } from './listen.ts';

/** A loopback site for one test. A route is HTML, or a handler; any other path is a 404. */
export async function site(routes = {}, { address = '127.0.0.1', port: wantedPort = 0 } = {}) {
  const server = await listen(
    (request, response, body) => {
      const route = routes[request.url] ?? routes[request.url.split('?')[0]] ?? routes['*'];
      if (typeof route === 'function') return route(request, response, body);
      response.writeHead(route === undefined ? 404 : 200, { 'content-type': 'text/html; charset=utf-8' }).end(route);
    },
    address,
    wantedPort,
  );
  onTestFinished(() => server.close());
  const { host, port } = new URL(server.url);
  let connections = 0;
  server.server.on('connection', () => connections++);
  return { ...server, host, port, paths: () => server.requests.map(({ url }) => url), connections: () => connections };
}

export function answer(status, headers = {}, body = undefined) {
  return (_request, response) => response.writeHead(status, headers).end(body);
}

export function redirect(location, status = 302) {
  return answer(status, { location });
}

/** A client for one test. It knows the `names` given (name to addresses), and never asks real DNS. */
export function testClient({ names = {}, ...settings } = {}) {
  async function resolveName(name) {
    if (!names[name]) throw Object.assign(new Error(`no such name: ${name}`), { code: 'ENOTFOUND' });
    return names[name].map((address) => ({ address, family: isIP(address) }));
  }
  const http = createHttpClient({ allowHosts: [], timeoutMs: 30_000, env: {}, resolveName, ...settings });
  onTestFinished(() => http.close());
  return http;
}

/** A company's proxy, for one test. Whatever host is asked for, it reaches only `target`, a site of that test. */
export async function upstreamProxy(target) {
  const asked = [];
  const note = (request) =>
    asked.push({ method: request.method, url: request.url, login: request.headers['proxy-authorization'] });
  const server = createServer(async (request, response) => {
    note(request);
    const page = await fetch(target.url + new URL(request.url).pathname);
    response.writeHead(page.status, { 'content-type': page.headers.get('content-type') }).end(await page.text());
  });
  server.on('connect', (request, socket) => {
    note(request);
    const far = connect(target.port, '127.0.0.1');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .on('error', () => far.destroy())
      .pipe(far.on('error', () => socket.destroy()))
      .pipe(socket);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close().closeAllConnections());
  return { host: `127.0.0.1:${server.address().port}`, asked };
}
