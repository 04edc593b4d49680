import { webUrl } from './canonical.ts';
import { FetchError } from './fetch-error.ts';

export const MAX_REDIRECTS = 10;

const REDIRECT_STATUSES = new Set([301, 302, 303, 307, 308]);

/** Any other header may be a credential, whatever its name. */
const HARMLESS_HEADERS = new Set(['accept', 'accept-language', 'if-modified-since', 'if-none-match']);

/** One request in a chain of redirects. Header names are in lower case. */
export interface Hop {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
  trusted: boolean;
}

interface Answer {
  status: number;
  headers: Record<string, string>;
}

export function isRedirect({ status, headers }: Answer): boolean {
  return REDIRECT_STATUSES.has(status) && Boolean(headers.location);
}

/** Where a response redirects to, if it does. */
export function redirectTarget(from: URL, answer: Answer): URL | undefined {
  if (!isRedirect(answer)) return undefined;
  // Servers put raw UTF-8 in this header, and it arrives as one character a byte.
  const location = answer.headers.location?.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const target = webUrl(location ?? '', from.href);
  if (target) return withoutCredentials(target);
  throw new FetchError('invalid-url', from.href, `${from.host} redirected to an address that is not http or https`);
}

/** The request that follows a redirect. Trust and credentials stay with the host that they were meant for. */
export function nextHop(hop: Hop, answer: Answer): Hop | undefined {
  const url = redirectTarget(hop.url, answer);
  if (!url) return undefined;
  const sameHost = url.host === hop.url.host;
  const confidential = sameHost && (url.protocol === 'https:' || hop.url.protocol === 'http:');
  const repeats = answer.status >= 307;
  // A body may be a login, so the caller gets the redirect itself.
  if (repeats && hop.body !== undefined && !confidential) return undefined;
  const headers = Object.entries(hop.headers)
    .filter(([name]) => confidential || HARMLESS_HEADERS.has(name))
    .filter(([name]) => repeats || !name.startsWith('content-'));
  return {
    url,
    method: repeats || hop.method === 'HEAD' ? hop.method : 'GET',
    headers: Object.fromEntries(headers),
    body: repeats ? hop.body : undefined,
    trusted: hop.trusted && sameHost,
  };
}

export function withoutCredentials(url: URL): URL {
  return Object.assign(new URL(url), { username: '', password: '' });
}
