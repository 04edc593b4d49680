import { createHash } from 'node:crypto';
import { getDomain } from 'tldts';
import { InputError } from '../runtime/errors.ts';
import { shippedList } from '../text/file.ts';
import { decodeGoogleNewsId, googleNewsId } from './google-news-id.ts';

const MAX_WRAPPERS = 5;
const MAX_KEY_CHARACTERS = 500;

/** In single-page sites the fragment is the article's address. */
const ROUTE_FRAGMENT = /^#(?:!|\/)./;
const AMP_PARAMETER = /^(?:_?amp(?:=(?:1|true|yes)?)?|(?:output|outputtype|format|view|mode)=amp)$/i;
const FRONT_PAGE_PATH = /^(?:\/[a-z]{2}(?:-[a-z]{2})?)?(?:\/(?:index|home|default)(?:\.\w+)?)?\/?$/i;
const EDITION_LABEL = /^(?:www\d?|amp|m|mobile)\./;

export function webUrl(text: string, base?: string): URL | undefined {
  const url = URL.parse(text) ?? (base === undefined ? null : URL.parse(text, base));
  return url?.protocol === 'https:' || url?.protocol === 'http:' ? url : undefined;
}

/** The link as it should be posted. What stays is neither re-encoded nor reordered, since servers may care. */
export function cleanUrl(url: string): string {
  return cleaned(url)?.href ?? url;
}

/** Equal for two links to one article. It is an identity, not an address that works. */
export function linkKey(url: string): string {
  const link = cleaned(url);
  const key = link ? identityOf(link) : url;
  if (key.length <= MAX_KEY_CHARACTERS) return key;
  const digest = createHash('sha256').update(key).digest('hex');
  return `${key.slice(0, MAX_KEY_CHARACTERS - digest.length - 1)}#${digest}`;
}

/** Who publishes at this address. Each blog on a shared platform is its own outlet. Empty for what is not a link. */
export function outletOf(url: string): string {
  const link = webUrl(url);
  if (!link) return '';
  return getDomain(link.hostname, { allowPrivateDomains: true }) ?? link.host;
}

/** Whether the address is a site's front page, in any of its languages. */
export function isFrontPage(url: string): boolean {
  const link = cleaned(url);
  return link !== undefined && link.search === '' && link.hash === '' && FRONT_PAGE_PATH.test(link.pathname);
}

/** Whether only a request can tell which article the link leads to. */
export function isRedirector(url: string): boolean {
  const link = unwrapped(url);
  if (!link) return false;
  const isWrapper = (googleNewsId(link) ?? wrappedAddress(link)) !== undefined;
  return isWrapper || shippedList('redirectors.txt').includes(link.hostname);
}

/** The address inside any wrappers that can be opened without a request, otherwise untouched. */
export function unwrapped(url: string): URL | undefined {
  let link = webUrl(url);
  for (let depth = 0; link && depth < MAX_WRAPPERS; depth++) {
    const address = wrappedAddress(link);
    const inner = address === undefined ? undefined : webUrl(address);
    if (!inner) break;
    link = inner;
  }
  return link;
}

function cleaned(url: string): URL | undefined {
  const link = unwrapped(url);
  if (!link) return undefined;
  const kept = queryPieces(link).filter((piece) => !isTracking(piece));
  // Each assignment parses the whole link again, and most links need neither.
  if (link.href.includes('?')) link.search = kept.length > 0 ? `?${kept.join('&')}` : '';
  if (link.href.includes('#') && !ROUTE_FRAGMENT.test(link.hash)) link.hash = '';
  if (/[;(]/.test(link.pathname)) link.pathname = withoutSession(link.pathname);
  if (link.username || link.password) Object.assign(link, { username: '', password: '' });
  return link;
}

function queryPieces(link: URL): string[] {
  return link.search.slice(1).split('&').filter(Boolean);
}

function identityOf(link: URL): string {
  const id = googleNewsId(link);
  if (id !== undefined) return `${link.host}/articles/${id}`;
  const query = queryPieces(link)
    .filter((piece) => !AMP_PARAMETER.test(piece))
    .map((piece) => evenEscapes(piece.replaceAll('+', '%20')))
    .sort()
    .join('&');
  return `${plainHost(link)}${plainPath(link)}${query && `?${query}`}${link.hash}`;
}

function plainHost(link: URL): string {
  let host = link.hostname.replace(/\.$/, '');
  // In amp.dev or m.co.uk the first label is the name itself.
  while (EDITION_LABEL.test(host) && (getDomain(host) ?? host) !== host) host = host.replace(EDITION_LABEL, '');
  return link.port ? `${host}:${link.port}` : host;
}

function plainPath(link: URL): string {
  return evenEscapes(link.pathname)
    .split('/')
    .filter((segment) => segment !== '' && segment !== 'amp' && segment !== 'amp.html')
    .map((segment) => `/${segment}`)
    .join('')
    .replace(/\.amp(\.html?)?$/, '$1');
}

/** %7e, %7E and ~ are one character. */
function evenEscapes(text: string): string {
  return text.replace(/%[\da-f]{2}/gi, (escaped) => {
    const character = String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
    return /[\w.~,:@!'()-]/.test(character) ? character : escaped.toUpperCase();
  });
}

/** A link as a person types or pastes it, perhaps without its scheme. */
export function typedLink(typed: string): string {
  const link = typed.trim().replace(/^<(.*)>$/, '$1');
  const url = /^[\w-]+(\.[\w-]+)+(:\d+)?\//.test(link) ? webUrl(`https://${link}`) : webUrl(link);
  if (!url) throw new InputError('That is not a web link. Give one that starts with https:// or http://.');
  return url.href;
}

const GOOGLE_HOST = /^(?:www\.|news\.)?google\.(?:com|[a-z]{2}|com?\.[a-z]{2})$/;
const BING_HOST = /^(?:\w+\.)?bing\.com$/;
const FACEBOOK_HOST = /^lm?\.facebook\.com$/;
const AMP_CACHE_HOST = /(?:^|\.)(?:cdn\.ampproject\.org|bing-amp\.com)$/;

/** In both, "s/" stands for https. */
const AMP_CACHE_PATH = /^\/[cv]\/(s\/)?(.+)/;
const AMP_VIEWER_PATH = /^\/amp\/(s\/)?(.+)/;

/** The address that a wrapper link carries inside it. It is outside text: the caller checks its scheme. */
function wrappedAddress(url: URL): string | undefined {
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

/** A short value under such a name can be a story's number or a sitting of parliament, so the value must look random. */
const SESSION_PARAMETER = /^(?:[\w.-]*sess[\w.-]*=(?=[^&]*\d)(?=[^&]*[a-z])[\w.%-]{16,}|(?:s|sid)=[\da-f]{32})$/;
/** Java and ASP.NET servers put the session in the path for a visitor without cookies. */
const SESSION_IN_PATH = /;jsessionid=[^/;]*|\/\((?:[A-Z]\([\w-]+\))+\)(?=\/)/gi;

let lists: { whole: Set<string>; beginnings: string[] } | undefined;

/** Whether one `name=value` piece of a query only tracks the reader or names their session. */
function isTracking(piece: string): boolean {
  lists ??= readLists();
  // Feeds that escape their links twice leave "&amp;" between the pieces.
  const lowered = piece.toLowerCase().replace(/^amp;/, '');
  const [name = ''] = lowered.split('=', 1);
  return (
    SESSION_PARAMETER.test(lowered) ||
    lists.whole.has(name) ||
    lists.whole.has(lowered) ||
    lists.beginnings.some((start) => lowered.startsWith(start))
  );
}

function withoutSession(path: string): string {
  return path.replace(SESSION_IN_PATH, '');
}

function readLists() {
  const entries = shippedList('tracking-parameters.txt').map((entry) => entry.toLowerCase());
  return {
    whole: new Set(entries),
    beginnings: entries.filter((entry) => entry.endsWith('*')).map((entry) => entry.slice(0, -1)),
  };
}
