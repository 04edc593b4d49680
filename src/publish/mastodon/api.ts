import { z } from 'zod';
import { retryAfterMs } from '../../net/retry-after.ts';
import { DeliveryFault, kindOfStatus } from '../delivery-fault.ts';
import { jsonOf, timedFetch } from '../timed-fetch.ts';

export interface MastodonServer {
  url: string;
  token: string;
  fetch: typeof fetch;
  /** For each request. */
  timeoutMs?: number;
}

/** Calls one endpoint and checks its reply. Throws a DeliveryFault. */
export type MastodonApi = <T>(
  path: string,
  reply: z.ZodType<T>,
  init?: { method: string; headers?: Record<string, string>; body?: string },
) => Promise<T>;

const TOKEN_FIX =
  'Create an access token under Preferences, Development, with the scopes read:accounts, read:statuses and write:statuses.';

const errorBody = z.object({ error: z.string() });

export function mastodonApi({ url, token, fetch, timeoutMs }: MastodonServer): MastodonApi {
  const request = timedFetch(fetch, timeoutMs);
  return async (path, reply, init) => {
    const headers = { ...init?.headers, authorization: `Bearer ${token}` };
    // A followed redirect would turn a POST into a GET.
    const response = await request(new URL(path, url), { ...init, headers, redirect: 'manual' });
    if (!response.ok) throw await faultOf(response, init?.method === 'POST');
    const parsed = reply.safeParse(await jsonOf(response));
    if (parsed.success) return parsed.data;
    throw new DeliveryFault('unknown', `${url} does not answer like a Mastodon server. Check its address.`);
  };
}

async function faultOf(response: Response, isCreating: boolean): Promise<DeliveryFault> {
  const { status, headers } = response;
  const error = errorBody.safeParse(await jsonOf(response)).data?.error;
  const said = `Mastodon answered ${status}${error ? `: ${error.replace(/\.$/, '')}` : ''}.`;
  const code = String(status);
  if (status === 429) return new DeliveryFault('limited', said, { waitMs: statedWaitMs(headers) });
  // An error that is not in the API's form comes from a gateway or a firewall.
  const isFromServer = error !== undefined;
  if (status === 401 || (status === 403 && isFromServer))
    return new DeliveryFault('unavailable', `${said} ${TOKEN_FIX}`);
  // Mastodon refuses a status with 422, and GoToSocial with 400.
  if (status === 422 || (status === 400 && isFromServer && isCreating))
    return new DeliveryFault('refused', said, { code });
  if (status < 400) return new DeliveryFault('unavailable', `${said} Use the address ${headers.get('location')}.`);
  return new DeliveryFault(kindOfStatus(status), said, { code });
}

function statedWaitMs(headers: Headers): number | undefined {
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  return retryAfterMs(headers.get('retry-after'), now) ?? Date.parse(headers.get('x-ratelimit-reset') ?? '') - now;
}
