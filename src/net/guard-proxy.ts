import { once, setMaxListeners } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { webUrl } from './canonical.ts';
import { openTunnel, send } from './connection.ts';
import { FetchError } from './fetch-error.ts';
import type { Guard } from './guard.ts';
import { withoutCredentials } from './redirects.ts';

const HOP_HEADERS = /^(?:connection|keep-alive|proxy-.*|te|trailer|transfer-encoding|upgrade|expect|host)$/;

interface GuardProxy {
  url: string;
  /** Why requests were turned away. */
  refusals: Set<string>;
  close(): void;
}

/**
 * A forward proxy on loopback that lets through only what the guard permits, and `maxBytes` of it at most.
 * Playwright's request interception never sees redirects or sockets, but a browser sends its proxy everything.
 */
export async function startGuardProxy(guard: Guard, maxBytes: number): Promise<GuardProxy> {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  setMaxListeners(0, signal);
  const refusals = new Set<string>();
  let received = 0;

  async function* metered(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      received += chunk.length;
      if (received > maxBytes) {
        throw new FetchError('too-large', '', `the page loaded more than ${maxBytes.toLocaleString('en')} bytes`);
      }
      yield chunk;
    }
  }

  async function forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = withoutCredentials(target(request.url ?? ''));
    const { method = 'GET', headers } = request;
    const body = headers['content-length'] ? request : undefined;
    const answer = await send({ url, method, headers: endToEnd(headers), body }, await guard(url, false), signal);
    await pipeline(answer, metered, response.writeHead(answer.statusCode ?? 0, endToEnd(answer.headers)));
  }

  async function tunnel(request: IncomingMessage, browser: Duplex, head: Buffer): Promise<void> {
    const url = target(`https://${request.url}`);
    const site = await openTunnel(url, await guard(url, false), signal);
    browser.write('HTTP/1.1 200 Connection Established\r\n\r\n');
    site.write(head);
    await Promise.all([pipeline(site, metered, browser, { signal }), pipeline(browser, site, { signal })]);
  }

  // The connection is cut, because the browser would take an error page for the site's own answer.
  function hangUp(stream: ServerResponse | Duplex, error: unknown): void {
    if (error instanceof FetchError && ['private-address', 'too-large'].includes(error.kind))
      refusals.add(error.message);
    stream.destroy();
  }

  const server = createServer((request, response) =>
    forward(request, response).catch((error) => hangUp(response, error)),
  );
  server.on('connect', (request, browser, head) => {
    browser.on('error', () => {});
    tunnel(request, browser, head).catch((error) => hangUp(browser, error));
  });
  server.on('connection', (socket) => signal.addEventListener('abort', () => socket.destroy()));
  await once(server.listen({ host: '127.0.0.1', port: 0, signal }), 'listening');
  const address = server.address();
  const port = typeof address === 'object' ? address?.port : undefined;
  return { url: `http://127.0.0.1:${port}`, refusals, close: () => lifetime.abort() };
}

function target(address: string): URL {
  const url = webUrl(address);
  if (!url) throw new FetchError('invalid-url', address, 'the browser asked for an address that is not http or https');
  return url;
}

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_HEADERS.test(name)));
}
