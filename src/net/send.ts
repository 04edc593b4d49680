import { request as requestHttp } from 'node:http';
import { request as requestHttps } from 'node:https';
import type { Readable } from 'node:stream';
import { MAX_HEADER_BYTES, openConnection } from './connection.ts';
import type { Route } from './guard.ts';
import type { Hop } from './redirects.ts';

interface Answer {
  statusCode: number;
  headers: Record<string, string | string[] | undefined>;
  body: Readable;
}

/**
 * Sends a request on a connection of its own, which lasts until `signal` aborts. Only a proxy needs undici: loading it
 * and compiling its parser would be a fifth of the CPU of a cycle with nothing new.
 */
export async function send({ url, method, headers, body }: Hop, route: Route, signal: AbortSignal): Promise<Answer> {
  if (route.proxy) {
    const connection = await openConnection(url, route, signal);
    return connection.request({ origin: url.origin, path: url.pathname + url.search, method, headers, body });
  }
  signal.throwIfAborted();
  const request = url.protocol === 'https:' ? requestHttps : requestHttp;
  const socket = { agent: false, lookup: route.lookup, autoSelectFamily: true, signal };
  return new Promise((resolve, reject) => {
    request(url, { ...socket, method, headers, maxHeaderSize: MAX_HEADER_BYTES }, (response) =>
      resolve({ statusCode: response.statusCode ?? 0, headers: response.headers, body: response }),
    )
      .on('error', reject)
      .end(body);
  });
}
