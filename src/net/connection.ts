import { once } from 'node:events';
import { connect } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Dispatcher } from 'undici';
import { withoutBrackets } from './addresses.ts';
import { portOf } from './domains.ts';
import type { Route } from './guard.ts';

/** Node's own 16 KiB is too little for some publishers' cookies and content security policies. */
export const MAX_HEADER_BYTES = 128 * 1024;

/**
 * A connection for one request, gone when `signal` aborts, even in mid-handshake. Nothing is pooled: a cycle asks
 * each host for little, and so a connection that was opened on trust can never serve a link that is not trusted.
 */
export async function openConnection(url: URL, route: Route, signal: AbortSignal): Promise<Dispatcher> {
  const { Client, ProxyAgent } = await import('undici');
  signal.throwIfAborted();
  // The caller's one time limit stands in for undici's three.
  const limits = { headersTimeout: 0, bodyTimeout: 0, maxHeaderSize: MAX_HEADER_BYTES };
  const socket = { signal, timeout: 0, autoSelectFamily: true };
  const connection = route.proxy
    ? new ProxyAgent({
        ...limits,
        uri: route.proxy.origin,
        token: basicAuthorization(route.proxy),
        proxyTunnel: false, // Proxies commonly allow CONNECT to port 443 alone.
        proxyTls: socket,
        requestTls: socket,
      })
    : new Client(url.origin, { ...limits, connect: { ...socket, lookup: route.lookup } });
  signal.addEventListener('abort', () => connection.destroy(() => {}), { once: true });
  return connection;
}

/** A bare socket to a URL's host and port, for traffic that we cannot read. */
export async function openTunnel(url: URL, route: Route, signal: AbortSignal): Promise<Duplex> {
  signal.throwIfAborted();
  if (!route.proxy) {
    const socket = connect({
      host: withoutBrackets(url.hostname),
      port: Number(portOf(url)),
      lookup: route.lookup,
      signal,
    });
    await once(socket, 'connect');
    return socket;
  }
  const { Client } = await import('undici');
  const authority = `${url.hostname}:${portOf(url)}`;
  const { statusCode, socket } = await new Client(route.proxy.origin, { connect: { signal } }).connect({
    path: authority,
    headers: { host: authority, 'proxy-authorization': basicAuthorization(route.proxy) },
  });
  if (statusCode === 200) return socket;
  socket.destroy();
  throw new Error(`The proxy ${route.proxy.host} answered ${statusCode} for ${authority}`);
}

/** The header for a URL's user:password, if it has them. */
export function basicAuthorization(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined;
  const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_escaped, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}
