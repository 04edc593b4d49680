import { decodeGoogleNewsId, googleNewsId } from './google-news-id.ts';

const GOOGLE_HOST = /^(?:www\.|news\.)?google\.(?:com|[a-z]{2}|com?\.[a-z]{2})$/;
const BING_HOST = /^(?:\w+\.)?bing\.com$/;
const FACEBOOK_HOST = /^lm?\.facebook\.com$/;
const AMP_CACHE_HOST = /(?:^|\.)(?:cdn\.ampproject\.org|bing-amp\.com)$/;

/** In both, "s/" stands for https. */
const AMP_CACHE_PATH = /^\/[cv]\/(s\/)?(.+)/;
const AMP_VIEWER_PATH = /^\/amp\/(s\/)?(.+)/;

/** The address that a wrapper link carries inside it. It is outside text: the caller checks its scheme. */
export function wrappedAddress(url: URL): string | undefined {
  const id = googleNewsId(url);
  if (id !== undefined) return decodeGoogleNewsId(id);
  const { hostname, pathname } = url;
  if (pathname === '/news/apiclick.aspx' && BING_HOST.test(hostname)) return parameter(url, 'url');
  if (pathname === '/l.php' && FACEBOOK_HOST.test(hostname)) return parameter(url, 'u');
  if (AMP_CACHE_HOST.test(hostname)) return cachedAddress(url, AMP_CACHE_PATH);
  if (!GOOGLE_HOST.test(hostname)) return undefined;
  if (pathname === '/url' || pathname === '/news/url') return parameter(url, 'url') ?? parameter(url, 'q');
  return cachedAddress(url, AMP_VIEWER_PATH);
}

function parameter(url: URL, name: string): string | undefined {
  return url.searchParams.get(name) || undefined;
}

function cachedAddress(url: URL, shape: RegExp): string | undefined {
  const match = shape.exec(url.pathname);
  return match ? `${match[1] ? 'https' : 'http'}://${match[2]}${url.search}` : undefined;
}
