import { SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { DeliveryFault } from './delivery-fault.ts';

const REQUEST_TIMEOUT_MS = 30 * SECOND_MS;

export type TimedFetch = (url: URL, init?: RequestInit) => Promise<Response>;

/** The limit covers the reply's body too. A request with no whole reply throws a fault of unknown outcome. */
export function timedFetch(send: typeof fetch, timeoutMs: number = REQUEST_TIMEOUT_MS): TimedFetch {
  return async (url, init) => {
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), timeoutMs);
    try {
      const response = await send(url, { ...init, signal: limit.signal });
      const body = await response.arrayBuffer();
      return new Response(body.byteLength > 0 ? body : null, { status: response.status, headers: response.headers });
    } catch (error) {
      // fetch says only "fetch failed", and keeps the reason in the cause.
      const cause = messageOf(error instanceof Error && error.cause ? error.cause : error) || messageOf(error);
      const why = limit.signal.aborted ? `within ${timeoutMs / SECOND_MS} s` : `(${cause})`;
      throw new DeliveryFault('unknown', `${url.host} did not answer ${why}.`);
    } finally {
      clearTimeout(timer);
    }
  };
}

/** Undefined when the body is not JSON, as from a gateway. The response stays readable. */
export function jsonOf(response: Response): Promise<unknown> {
  return response
    .clone()
    .json()
    .catch(() => undefined);
}
