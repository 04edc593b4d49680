import { Client, type Dispatcher, ProxyAgent, WebSocket } from 'undici';
import { isMapping } from '../../config/values.ts';
import { basicAuthorization } from '../../net/connection.ts';
import type { Guard, Route } from '../../net/guard.ts';
import { POSTS } from '../../publish/bluesky/repo.ts';
import { messageOf } from '../../runtime/errors.ts';
import { V2_METHOD } from './event.ts';

interface Subscription {
  jetstreamUrl: string;
  /** In microseconds. Undefined reads from now. */
  cursor: number | undefined;
  guard: Guard;
  /** Cuts the connection at once: a closing handshake would wait for good on a peer that has gone silent. */
  signal: AbortSignal;
  onFrame(frame: string): void;
  onEnd(reason: string): void;
}

/** Opens one connection to Jetstream, through the proxy that the environment names for its host, if any. */
export async function subscribe({ jetstreamUrl, cursor, guard, signal, onFrame, onEnd }: Subscription): Promise<void> {
  const url = new URL(jetstreamUrl.replace(/^ws/i, 'http'));
  const authorization = basicAuthorization(url);
  Object.assign(url, { username: '', password: '', hash: '' });
  if (url.pathname === '/') url.pathname = '/subscribe';
  url.searchParams.set(url.pathname.endsWith(V2_METHOD) ? 'collections' : 'wantedCollections', POSTS);
  // Both versions take a time for a cursor. Unlike a sequence number, it means the same on every server.
  if (cursor !== undefined) url.searchParams.set('cursor', String(cursor));

  const dispatcher = dispatcherFor(url, await guard(url, true), signal).compose(withoutCompression);
  const socket = new WebSocket(url, { dispatcher, headers: authorization ? { authorization } : {} });
  let hasOpened = false;
  socket.addEventListener('open', () => {
    hasOpened = true;
  });
  socket.addEventListener('message', ({ data }) => {
    if (!signal.aborted) onFrame(typeof data === 'string' ? data : '');
  });
  socket.addEventListener('error', ({ error }) => {
    const fallback = hasOpened ? 'the connection broke' : 'no WebSocket could be opened; check SKYDESK_JETSTREAM_URL';
    onEnd(messageOf(error) || fallback);
  });
  socket.addEventListener('close', ({ code }) => onEnd(`the server closed the connection with code ${code}`));
}

/** undici's WebSocket connects only through a dispatcher of its own. This one is gone when `signal` aborts. */
function dispatcherFor(url: URL, { proxy, lookup }: Route, signal: AbortSignal): Dispatcher {
  signal.throwIfAborted();
  // The caller's one time limit stands in for undici's three.
  const limits = { headersTimeout: 0, bodyTimeout: 0 };
  const socket = { signal, timeout: 0, autoSelectFamily: true };
  const dispatcher = proxy
    ? new ProxyAgent({
        ...limits,
        uri: proxy.origin,
        token: basicAuthorization(proxy),
        proxyTunnel: false, // Proxies commonly allow CONNECT to port 443 alone.
        proxyTls: socket,
        requestTls: socket,
      })
    : new Client(url.origin, { ...limits, connect: { ...socket, lookup } });
  signal.addEventListener('abort', () => dispatcher.destroy(() => {}), { once: true });
  return dispatcher;
}

/** undici always offers deflate and Jetstream v1 accepts, but inflating costs several times all the other work. */
function withoutCompression(dispatch: Dispatcher['dispatch']): Dispatcher['dispatch'] {
  return (request, handler) => {
    if (!isMapping(request.headers)) return dispatch(request, handler);
    const headers = Object.entries(request.headers).filter(
      ([name]) => name.toLowerCase() !== 'sec-websocket-extensions',
    );
    return dispatch({ ...request, headers: Object.fromEntries(headers) }, handler);
  };
}
