import { getDomain } from 'tldts';

const MAX_COOKIES = 50;
const MAX_COOKIE_CHARACTERS = 4096;

/** Cookies for one chain of redirects: publishers bounce a first visit through a page that sets one. */
export interface CookieJar {
  /** Takes a response's Set-Cookie headers, one a line. */
  keep(url: URL, setCookie: string | undefined): void;
  headerFor(url: URL): string | undefined;
}

/** A jar lives for seconds, so it minds who may read a cookie, but neither paths nor lifetimes. */
export function createCookieJar(): CookieJar {
  const cookies = new Map<string, { pair: string; domain: string; subdomains: boolean; secure: boolean }>();
  return {
    keep(url, setCookie) {
      for (const line of setCookie?.split('\n') ?? []) {
        const [pair = '', ...rest] = line.split(';').map((part) => part.trim());
        if (!pair.includes('=') || pair.length > MAX_COOKIE_CHARACTERS || cookies.size >= MAX_COOKIES) continue;
        const attributes = rest.map((attribute) => attribute.toLowerCase());
        const declared = attributes.find((attribute) => attribute.startsWith('domain='))?.replace(/^domain=\.?/, '');
        const domain = declared || url.hostname;
        if (!maySetFor(url.hostname, domain)) continue;
        const cookie = { pair, domain, subdomains: Boolean(declared), secure: attributes.includes('secure') };
        cookies.set(`${domain} ${pair.split('=', 1)}`, cookie);
      }
    },
    headerFor(url) {
      const pairs = [...cookies.values()]
        .filter(
          ({ domain, subdomains }) => url.hostname === domain || (subdomains && url.hostname.endsWith(`.${domain}`)),
        )
        .filter(({ secure }) => !secure || url.protocol === 'https:')
        .map(({ pair }) => pair);
      return pairs.join('; ') || undefined;
    },
  };
}

function maySetFor(hostname: string, domain: string): boolean {
  if (hostname === domain) return true;
  const site = getDomain(hostname, { allowPrivateDomains: true });
  return site !== null && hostname.endsWith(`.${domain}`) && domain.length >= site.length;
}
