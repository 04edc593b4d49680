import { cleanUrl, isFrontPage, isRedirector, outletOf, webUrl } from '../net/canonical.ts';
import { plainText } from '../text/plain.ts';
import type { Entry } from './entry.ts';
import { tagsNamed } from './tags.ts';

const MAX_URL_CHARACTERS = 4096;
const ANCHOR = /(<a\s[^<>]*>)([^<]{1,400})<\/a>/gi;
/** How Reddit marks the article that a post is about. */
const ARTICLE_ANCHOR_TEXT = '[link]';
/** An aggregator may add a credit to the headline, so a link's text need only be this share of the item's title. */
const MIN_QUOTED_TITLE_SHARE = 0.7;

export interface ItemLink {
  /** Empty when the feed gives no web address. */
  url: string;
  /** The item's own link was an aggregator's page about the article, and its text is the aggregator's too. */
  isPointedAt: boolean;
}

/** The article that each entry stands for, which is not always at its `link`. */
export function articleLinks(entries: Entry[], base: string | undefined): ItemLink[] {
  const listed = entries.map((entry) => ({ entry, url: bestLink(addresses(entry.links, base)) }));
  const titlesAt = new Map<string, Set<string>>();
  for (const { entry, url } of listed) titlesAt.set(url, (titlesAt.get(url) ?? new Set<string>()).add(entry.title));
  const namesNoArticle = (url: string) => (titlesAt.get(url)?.size ?? 0) > 1 || isFrontPage(url);

  return listed.map(({ entry, url }) => {
    const pointedAt = linkPointedAt(entry, url);
    if (pointedAt) return { url: cleanUrl(pointedAt), isPointedAt: true };
    if (url === '' || !namesNoArticle(url)) return { url, isPointedAt: false };
    const others = addresses([...entry.links, ...(entry.spareLinks ?? [])], base).map(cleanUrl);
    return { url: bestLink(others.filter((other) => !namesNoArticle(other))) || url, isPointedAt: false };
  });
}

export function addresses(written: string[], base: string | undefined): string[] {
  return written
    .map((text) => text.trim().replaceAll('&amp;', '&'))
    .filter((text) => text !== '' && text.length <= MAX_URL_CHARACTERS)
    .flatMap((text) => webUrl(text.startsWith('www.') ? `https://${text}` : text, base)?.href ?? []);
}

/** The first that leads straight to the article, or else the first. */
function bestLink(links: string[]): string {
  return cleanUrl(links.find((link) => !isRedirector(link)) ?? links[0] ?? '');
}

/** A link in the entry's text to another site, which is marked as the article or has the item's headline as its text. */
function linkPointedAt({ title, bodies }: Entry, own: string): string | undefined {
  for (const [, anchor = '', written = ''] of (bodies.find(Boolean) ?? '').matchAll(ANCHOR)) {
    const isLongEnough = written.length >= title.length * MIN_QUOTED_TITLE_SHARE;
    const text = isLongEnough ? plainText(written) : written;
    const isHeadline = text !== '' && text.length >= title.length * MIN_QUOTED_TITLE_SHARE && title.startsWith(text);
    if (!isHeadline && text !== ARTICLE_ANCHOR_TEXT) continue;
    const [url] = addresses([tagsNamed('a', anchor)[0]?.href ?? ''], undefined);
    if (url && outletOf(url) !== outletOf(own) && !isRedirector(url) && !isRedirector(own)) return url;
  }
  return undefined;
}
