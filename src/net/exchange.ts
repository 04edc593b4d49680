import { VERSION } from '../runtime/package.ts';
import { ACCEPTED_ENCODINGS, readBody } from './body.ts';
import type { CookieJar } from './cookies.ts';
import { toFetchError } from './fetch-error.ts';
import type { Guard } from './guard.ts';
import { type Hop, isRedirect } from './redirects.ts';
import { send } from './send.ts';

/** The name that a robots.txt can address. */
export const ROBOT_NAME = 'Skydesk';

/** By custom, a plus sign marks the address at which a site's owner can reach whoever runs a robot. */
export function userAgentFor(contact: string | undefined): string {
  return `${ROBOT_NAME}/${VERSION} (news bot for Bluesky${contact ? `; +${contact}` : ''})`;
}

export const USER_AGENT = userAgentFor(undefined);

export interface HttpResponse {
  /** After redirects, and without user:password. */
  url: string;
  /** Where the permanent redirects at the start of the chain led. Absent if the first was temporary. */
  movedTo?: string;
  status: number;
  /** Names are in lower case. Repeated Set-Cookie headers are one a line; others are joined by commas. */
  headers: Record<string, string>;
  /** Decompressed. */
  body: Uint8Array;
}

const SINGLE_HEADERS = new Set(['location', 'content-type', 'etag', 'last-modified', 'retry-after']);

/** One request and its response, with no redirect followed. The connection lasts until `signal` aborts. */
export async function exchange(
  hop: Hop,
  context: { guard: Guard; cookies: CookieJar; userAgent: string; maxBytes: number; signal: AbortSignal },
): Promise<HttpResponse> {
  const { url } = hop;
  const { guard, cookies, userAgent, maxBytes, signal } = context;
  const route = await guard(url, hop.trusted);
  try {
    const cookie = cookies.headerFor(url);
    const headers = {
      accept: '*/*',
      ...(cookie && { cookie }),
      ...hop.headers,
      'accept-encoding': ACCEPTED_ENCODINGS,
      'user-agent': userAgent,
    };
    const answer = await send({ ...hop, headers }, route, signal);
    // A body that is left unread fails when its connection is destroyed.
    answer.body.on('error', () => {});
    const head = { url: url.href, status: answer.statusCode, headers: joined(answer.headers) };
    cookies.keep(url, head.headers['set-cookie']);
    if (isRedirect(head) || head.status === 304) return { ...head, body: new Uint8Array() };
    const contentEncoding = head.headers['content-encoding'];
    return { ...head, body: await readBody(answer.body, { url, contentEncoding, maxBytes }) };
  } catch (error) {
    throw toFetchError(error, url, route.proxy);
  }
}

function joined(headers: Record<string, string | string[] | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value = '']) => {
      const values = [value].flat().slice(0, SINGLE_HEADERS.has(name) ? 1 : undefined);
      return [name, values.join(name === 'set-cookie' ? '\n' : ', ')];
    }),
  );
}
