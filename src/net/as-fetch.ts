import type { HttpResponse } from './exchange.ts';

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
export function asFetch(send: (url: string, call: Call) => Promise<HttpResponse>): typeof fetch {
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
