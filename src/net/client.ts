import { setMaxListeners } from 'node:events';
import { MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { allowSlowConnections } from '../runtime/slow-connections.ts';
import { webUrl } from './canonical.ts';
import { basicAuthorization } from './connection.ts';
import { type CookieJar, createCookieJar } from './cookies.ts';
import { exchange, type HttpResponse, userAgentFor } from './exchange.ts';
import { FetchError } from './fetch-error.ts';
import { createGuard, type Guard, type ResolveName } from './guard.ts';
import { type Hop, MAX_REDIRECTS, nextHop, withoutCredentials } from './redirects.ts';

export type { HttpResponse };

const MAX_SERVICE_BYTES = 32 * 1024 * 1024;
const MAX_LOOKUP_BYTES = 1024 * 1024;

/** Callers of a service set their own, shorter limit. This one only keeps a forgotten call from hanging for good. */
const SERVICE_BACKSTOP_MS = 30 * MINUTE_MS;

interface RequestOptions {
  /** After decompression. */
  maxBytes: number;
  /** The operator named this URL: its host may be private, and its user:password is sent. Other hosts get neither. */
  trusted?: boolean;
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** For the whole request: look-up, redirects and body. */
  timeoutMs?: number;
  signal?: AbortSignal;
  /** When false, a redirect is returned, so that the caller can vet each hop. That caller must also pass `cookies`. */
  followRedirects?: boolean;
  cookies?: CookieJar;
}

export interface HttpClient {
  /** Any status is a response. Everything else is a FetchError. */
  request(url: string, options: RequestOptions): Promise<HttpResponse>;
  /** For configured services and their SDKs: trusted, and the caller sets the time limit. */
  serviceFetch: typeof fetch;
  /** For libraries that look up hosts named by strangers. */
  guardedFetch: typeof fetch;
  /** For traffic that is not ours to send, such as the browser's. */
  guard: Guard;
  userAgent: string;
  /** Aborts when the client is closed or told to stop. */
  signal: AbortSignal;
  close(): Promise<void>;
}

export function createHttpClient(settings: {
  allowHosts: string[];
  timeoutMs: number;
  env: NodeJS.ProcessEnv;
  /** The operator's e-mail or web address. */
  contact?: string;
  signal?: AbortSignal;
  resolveName?: ResolveName;
}): HttpClient {
  allowSlowConnections();
  const guard = createGuard(settings);
  const userAgent = userAgentFor(settings.contact);
  const lifetime = new AbortController();
  setMaxListeners(0, lifetime.signal);
  const stop = () => lifetime.abort();
  if (settings.signal?.aborted) stop();
  settings.signal?.addEventListener('abort', stop, { signal: lifetime.signal });

  async function request(address: string, options: RequestOptions): Promise<HttpResponse> {
    const { maxBytes, timeoutMs = settings.timeoutMs, cookies = createCookieJar(), followRedirects = true } = options;
    let hop = firstHop(address, options);
    const finished = new AbortController();
    const { signal } = finished;
    setMaxListeners(0, signal);

    async function follow(): Promise<HttpResponse> {
      let moved: Pick<HttpResponse, 'movedTo'> = {};
      let isPermanent = true;
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const response = await exchange(hop, { guard, cookies, userAgent, maxBytes, signal });
        const next = followRedirects ? nextHop(hop, response) : undefined;
        if (!next) return { ...response, ...moved };
        isPermanent &&= response.status === 301 || response.status === 308;
        if (isPermanent) moved = { movedTo: next.url.href };
        hop = next;
      }
      throw new FetchError('redirects', hop.url.href, `${hop.url.host} redirected more than ${MAX_REDIRECTS} times`);
    }

    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise((resolve, reject) => {
        const fail = (kind: 'aborted' | 'timeout', problem: string) =>
          reject(new FetchError(kind, hop.url.href, `the request to ${hop.url.host} ${problem}`));
        for (const outer of [lifetime.signal, options.signal]) {
          if (outer?.aborted) return fail('aborted', 'was stopped');
          outer?.addEventListener('abort', () => fail('aborted', 'was stopped'), { signal });
        }
        timer = setTimeout(fail, timeoutMs, 'timeout', `timed out after ${timeoutMs / SECOND_MS} s`);
        follow().then(resolve, reject);
      });
    } finally {
      clearTimeout(timer);
      finished.abort();
    }
  }

  return {
    request,
    serviceFetch: asFetch((url, call) =>
      request(url, { ...call, trusted: true, maxBytes: MAX_SERVICE_BYTES, timeoutMs: SERVICE_BACKSTOP_MS }),
    ),
    guardedFetch: asFetch((url, call) => request(url, { ...call, maxBytes: MAX_LOOKUP_BYTES })),
    guard,
    userAgent,
    signal: lifetime.signal,
    close: async () => stop(),
  };
}

function firstHop(address: string, { trusted = false, method = 'GET', headers = {}, body }: RequestOptions): Hop {
  const url = webUrl(address);
  if (!url) throw new FetchError('invalid-url', address, 'the address is not a valid http or https URL');
  const authorization = trusted ? basicAuthorization(url) : undefined;
  const lowered = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
  return {
    url: withoutCredentials(url),
    method,
    headers: { ...(authorization && { authorization }), ...lowered },
    body,
    trusted,
  };
}

const BODILESS_STATUSES = new Set([204, 205, 304]);

/** They describe the body as it was sent, not as it is handed on. */
const TRANSPORT_HEADERS = new Set(['content-encoding', 'content-length', 'transfer-encoding']);

interface Call {
  method: string;
  headers: Record<string, string>;
  body: Uint8Array | undefined;
  followRedirects: boolean;
  signal: AbortSignal;
}

/** Gives our client the shape of the global fetch, which SDKs expect. Bodies are whole, never streamed. */
function asFetch(send: (url: string, call: Call) => Promise<HttpResponse>): typeof fetch {
  return async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    // Request rejects a URL with user:password, and would quote both in its error.
    const request = new Request(input instanceof Request ? input : 'http://unused.invalid', init);
    // A Request's own signal stops following the caller's once the Request is collected.
    const signal = init?.signal ?? request.signal;
    const answer = await send(url, {
      method: request.method,
      headers: Object.fromEntries(request.headers),
      body: request.body ? new Uint8Array(await request.arrayBuffer()) : undefined,
      followRedirects: request.redirect === 'follow',
      signal,
    }).catch((error) => {
      // Reading `input` here also keeps it, and so its signal, alive while the request runs.
      if (input instanceof Request) input.signal.throwIfAborted();
      signal.throwIfAborted();
      throw error;
    });
    return toResponse(answer);
  };
}

function toResponse({ url, status, headers, body }: HttpResponse): Response {
  const response = new Response(BODILESS_STATUSES.has(status) ? null : new Uint8Array(body), {
    status,
    headers: Object.entries(headers)
      .filter(([name]) => !TRANSPORT_HEADERS.has(name))
      .flatMap(([name, lines]) => lines.split('\n').map((value): [string, string] => [name, value])),
  });
  return Object.defineProperty(response, 'url', { value: url });
}
