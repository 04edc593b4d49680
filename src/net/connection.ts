import { once } from 'node:events';
import {
  type ClientRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type RequestOptions,
  request as requestHttp,
} from 'node:http';
import { request as requestHttps } from 'node:https';
import { connect } from 'node:net';
import { type Duplex, Readable } from 'node:stream';
import { portOf } from './domains.ts';
import { literalAddress, type Route, withoutBrackets } from './guard.ts';

/** Node's own 16 KiB is too little for some publishers' cookies and content security policies. */
const MAX_HEADER_BYTES = 128 * 1024;
const PROXY_LOGIN_REQUIRED = 407;

interface Outgoing {
  url: URL;
  method: string;
  headers: OutgoingHttpHeaders;
  body: string | Uint8Array | Readable | undefined;
}

/**
 * Sends a request on a connection of its own, gone when `signal` aborts, even in mid-handshake. Nothing is pooled: a
 * cycle asks each host for little, and so a connection that was opened on trust never serves a link that is not trusted.
 */
export async function send(
  { url, body, ...head }: Outgoing,
  route: Route,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const { proxy, lookup } = route;
  // Proxies commonly allow a tunnel to port 443 alone, so a plain request is handed to the proxy whole.
  const forwarder = url.protocol === 'http:' ? proxy : undefined;
  const way = proxy && !forwarder ? { socket: await openTunnel(url, route, signal) } : { lookup };
  const request = forwarder
    ? askProxy(forwarder, url.host, { ...head, path: url.origin + url.pathname + url.search, signal })
    : start(url, { ...head, ...way, signal });
  if (body instanceof Readable) body.pipe(request);
  else request.end(body);

  const response = await new Promise<IncomingMessage>((resolve, reject) =>
    request.on('response', resolve).on('error', reject),
  );
  // A body that is left unread fails when its connection is destroyed.
  response.on('error', () => {});
  if (forwarder && response.statusCode === PROXY_LOGIN_REQUIRED) throw new Error('the proxy wants a login');
  return response;
}

/** A bare socket to a URL's host and port, for traffic that the proxy or we cannot read. */
export async function openTunnel(url: URL, { proxy, lookup }: Route, signal: AbortSignal): Promise<Duplex> {
  signal.throwIfAborted();
  if (!proxy) {
    const socket = connect({ host: withoutBrackets(url.hostname), port: Number(portOf(url)), lookup, signal });
    await once(socket, 'connect');
    return socket;
  }
  const authority = `${url.hostname}:${portOf(url)}`;
  return new Promise((resolve, reject) => {
    askProxy(proxy, authority, { method: 'CONNECT', path: authority, headers: {}, signal })
      .on('connect', ({ statusCode }, socket, head) => {
        socket.on('error', reject).unshift(head);
        signal.addEventListener('abort', () => socket.destroy(), { once: true });
        if (statusCode === 200) resolve(socket);
        else socket.destroy(new Error(`the proxy answered ${statusCode}`));
      })
      .on('error', reject)
      .end();
  });
}

type Options = Omit<RequestOptions, 'headers'> & { headers: OutgoingHttpHeaders; signal: AbortSignal };

function askProxy(proxy: URL, host: string, options: Options): ClientRequest {
  const login = basicAuthorization(proxy);
  const headers = { ...options.headers, host, ...(login && { 'proxy-authorization': login }) };
  // Left alone, Node would check an https proxy's certificate against the Host header.
  const tls = { servername: literalAddress(proxy) ? '' : proxy.hostname };
  return start(new URL(proxy.origin), { ...options, ...tls, headers });
}

function start(url: URL, options: Options): ClientRequest {
  options.signal.throwIfAborted();
  const connection = { agent: false, autoSelectFamily: true, maxHeaderSize: MAX_HEADER_BYTES };
  return (url.protocol === 'https:' ? requestHttps : requestHttp)(url, { ...options, ...connection });
}

/** The header for a URL's user:password, if it has them. */
export function basicAuthorization(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined;
  const bytes = `${url.username}:${url.password}`.replace(/%([\da-f]{2})/gi, (_escaped, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, 'latin1').toString('base64')}`;
}
