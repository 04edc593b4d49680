import { createHash } from 'node:crypto';
import { getDomain } from 'tldts';
import { InputError } from '../runtime/errors.ts';
import { shippedList } from '../text/file.ts';
import { googleNewsId } from './google-news-id.ts';
import { isTracking, withoutSession } from './tracking.ts';
import { wrappedAddress } from './wrappers.ts';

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
