import { cleanUrl, isFrontPage, isRedirector, outletOf, webUrl } from '../net/canonical.ts';
import { decodeText } from '../text/decode.ts';
import { clip } from '../text/length.ts';
import { isAdvertLabel, isPaidLabel } from '../text/paid-label.ts';
import { plainText } from '../text/plain.ts';
import { parseDate } from './dates.ts';
import { type Entry, type FeedDocument, FeedError, MAX_FEED_BYTES, refuseOverLimit } from './feed-document.ts';
import { imageSources, tagsNamed } from './tags.ts';

// Turns a feed's bytes into items. A reader for each format gives entries as the feed wrote them, and this file works
// out each one's link, outlet, summary and picture.

export interface FeedItem {
  /** Empty when the feed gives none. */
  title: string;
  /** Empty when the feed gives no web address. */
  url: string;
  publishedAt: number | null;
  summary: string;
  publisher: string;
  publisherUrl: string | null;
  image: string | null;
  related: RelatedReport[];
  /** There only when one of the item's categories says that an advertiser paid for it. */
  isPaid?: true;
}

const DOCUMENT_START = /<(!doctype html|html|head|body|opml|(?:\w+:)?(?:rss|feed|rdf))[\s>]/i;

/** Every item of an RSS, Atom or JSON feed, in the feed's order. The format is told by content: labels are often wrong. */
export async function parseFeed(bytes: Uint8Array, from: { url?: string; contentType?: string }): Promise<FeedItem[]> {
  refuseOverLimit(bytes.length, MAX_FEED_BYTES, 'bytes');
  const text = decodeText(bytes, { contentType: from.contentType, markup: 'xml' }).trim();
  return toFeedItems(await readDocument(text, from.url), from.url);
}

async function readDocument(text: string, url: string | undefined): Promise<FeedDocument> {
  if (text === '') throw new FeedError('The feed is empty.');
  if (/^[{[]/.test(text)) return (await import('./json-feed.ts')).readJsonFeed(text);
  const start = DOCUMENT_START.exec(text)?.[1]?.toLowerCase() ?? '';
  if (start === 'opml') throw new FeedError('This is an OPML list of feeds, not a feed. Save it, and give its path.');
  if (/html|head|body/.test(start)) throw new FeedError(`This is an HTML page, not a feed. ${adviceOnPage(text, url)}`);
  return (await import('./xml-feed.ts')).readXmlFeed(text, url);
}

function adviceOnPage(html: string, url: string | undefined): string {
  const href = tagsNamed('link', html).find(({ type = '' }) => /(?:rss|atom)\+xml|feed\+json/i.test(type))?.href;
  const advertised = href && webUrl(href, url)?.href;
  return advertised ? `It advertises the feed ${advertised}: use that address.` : 'Check the address.';
}

const MAX_SUMMARY_CHARACTERS = 500;
const LONGEST_WORD_CHARACTERS = 40;
const MAX_PUBLISHER_GRAPHEMES = 100;
const DELETED_TEXT = /<(del|s|strike)(?:\s[^<>]*)?>[^<]*<\/\1>/gi;
/** Anything smaller inside a body is a counter or an icon. */
const MIN_IMAGE_PIXELS = 100;

function toFeedItems(feed: FeedDocument, feedUrl: string | undefined): FeedItem[] {
  const siteUrl = feed.siteUrl ? webUrl(feed.siteUrl, feedUrl)?.href : undefined;
  // Feedburner serves other sites' feeds, so a relative link in one is relative to the site.
  const base = feedUrl && !isRedirector(feedUrl) ? feedUrl : (siteUrl ?? feedUrl);
  const ownOutlets = [siteUrl, feedUrl].flatMap((url) => (url && !isRedirector(url) ? outletOf(url) : []));
  const links = articleLinks(feed.entries, base);
  const names = new Map<string, string>();

  function nameAt(outlet: string): string {
    const isElsewhere = outlet !== '' && ownOutlets.length > 0 && !ownOutlets.includes(outlet);
    const name = names.get(outlet) ?? publisherName(feed.title, outlet, isElsewhere);
    names.set(outlet, name);
    return name;
  }

  return feed.entries.map((entry, place) => {
    const { url = '', isFromAggregator = false } = links[place] ?? {};
    const { source } = entry;
    const related = source ? relatedReports(entry.bodies[0] ?? '') : [];
    const publisherUrl = source ? (addresses([source.url ?? ''], base)[0] ?? null) : (siteUrl ?? null);
    return {
      title: source ? withoutPublisher(entry.title, source.name) : entry.title,
      url,
      publishedAt: entry.dates.reduce<number | null>((found, date) => found ?? parseDate(date), null),
      summary: related.length > 0 || isFromAggregator ? '' : summaryOf(entry.bodies),
      publisher: clip(source?.name || nameAt(itemOutlet({ url, publisherUrl })), MAX_PUBLISHER_GRAPHEMES),
      publisherUrl,
      image: addresses(entry.images, base)[0] ?? bodyImage(entry, base) ?? null,
      related: related.slice(1).map((report) => ({ ...report, url: cleanUrl(report.url) })),
      ...(entry.categories.some((name) => isPaidLabel(name) || isAdvertLabel(name)) && { isPaid: true }),
    };
  });
}

export function itemOutlet({ url, publisherUrl }: Pick<FeedItem, 'url' | 'publisherUrl'>): string {
  return outletOf(publisherUrl && (url === '' || isRedirector(url)) ? publisherUrl : url);
}

function summaryOf(bodies: string[]): string {
  for (const body of bodies) {
    const text = plainText(body.replace(DELETED_TEXT, ''));
    // Closing tags that outlive the first pass are HTML that was escaped twice.
    const summary = /<\/(?:p|a|div)>/.test(text) ? plainText(text) : text;
    if (summary) return opening(summary);
  }
  return '';
}

/** Counting graphemes, as `clip` does, would cost more than all the rest of reading a feed. */
function opening(text: string): string {
  if (text.length <= MAX_SUMMARY_CHARACTERS) return text;
  const head = text.slice(0, MAX_SUMMARY_CHARACTERS - 1);
  const space = head.lastIndexOf(' ');
  const words = head.length - space <= LONGEST_WORD_CHARACTERS ? head.slice(0, space) : head;
  return `${words.replace(/[\uD800-\uDBFF]$/, '')}…`;
}

function bodyImage(entry: Entry, base: string | undefined): string | undefined {
  const sources = entry.bodies
    .flatMap((body) => tagsNamed('img', body))
    .filter(({ width, height }) => !(Number(width) < MIN_IMAGE_PIXELS || Number(height) < MIN_IMAGE_PIXELS))
    .flatMap(imageSources);
  return addresses(sources, entry.base ?? base).find((url) => !isRedirector(url));
}

const MAX_URL_CHARACTERS = 4096;
const ANCHOR = /(<a\s[^<>]*>)([^<]{1,400})<\/a>/gi;
/** How Reddit marks the article that a post is about. */
const ARTICLE_ANCHOR_TEXT = '[link]';
/** An aggregator may add a credit to the headline, so a link's text need only be this share of the item's title. */
const MIN_QUOTED_TITLE_SHARE = 0.7;

interface ItemLink {
  /** Empty when the feed gives no web address. */
  url: string;
  /** The item's own link was an aggregator's page about the article, and its text is the aggregator's too. */
  isFromAggregator: boolean;
}

/** The article that each entry stands for, which is not always at its `link`. */
function articleLinks(entries: Entry[], base: string | undefined): ItemLink[] {
  const listed = entries.map((entry) => ({ entry, url: bestLink(addresses(entry.links, base)) }));
  const titlesAt = new Map<string, Set<string>>();
  for (const { entry, url } of listed) titlesAt.set(url, (titlesAt.get(url) ?? new Set<string>()).add(entry.title));
  const namesNoArticle = (url: string) => (titlesAt.get(url)?.size ?? 0) > 1 || isFrontPage(url);

  return listed.map(({ entry, url }) => {
    const aggregated = aggregatedLink(entry, url);
    if (aggregated) return { url: cleanUrl(aggregated), isFromAggregator: true };
    if (url === '' || !namesNoArticle(url)) return { url, isFromAggregator: false };
    const others = addresses([...entry.links, ...(entry.spareLinks ?? [])], base).map(cleanUrl);
    return { url: bestLink(others.filter((other) => !namesNoArticle(other))) || url, isFromAggregator: false };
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
function aggregatedLink({ title, bodies }: Entry, own: string): string | undefined {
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

interface RelatedReport {
  title: string;
  url: string;
  publisher: string;
}

const REPORT = /(<a\s[^<>]*>)([^<]*)<\/a>(?:&nbsp;|\s)*<font[^<>]*>([^<]*)<\/font>/gi;

/** Google News sends no summary. Its description lists reports of the story instead, the first being the item itself. */
function relatedReports(description: string): RelatedReport[] {
  if (!/^(?:<ol>\s*<li>\s*)?<a\s/i.test(description)) return [];
  return [...description.matchAll(REPORT)].flatMap(([, anchor = '', title = '', publisher = '']) => {
    const url = webUrl(tagsNamed('a', anchor)[0]?.href ?? '')?.href;
    return url ? [{ title: plainText(title), url, publisher: plainText(publisher) }] : [];
  });
}

const SEPARATOR = /\s[-–—|:»>·]\s|:\s/;
const FEED_WORDS = /\s?\b(?:(?:rss|atom)(?: feed)?|feed)$/i;
const SECTION =
  /^(?:(?:all|top|latest|breaking|world|business|technology|science|health|home|front|news|page|stories|headlines|articles|content|and)\s?)*$/i;
const MAX_NAME_CHARACTERS = 60;

/**
 * The outlet's name within a feed's title: "The Courier" of "World news | The Courier". Failing that, its domain.
 * When the outlet is not the feed's own site, the title may be an aggregator's, so it must resemble the domain.
 */
function publisherName(feedTitle: string, outlet: string, isElsewhere: boolean): string {
  const names = feedTitle
    .split(SEPARATOR)
    .map((part) => part.replace(FEED_WORDS, '').trim())
    .filter((name) => name.length <= MAX_NAME_CHARACTERS && !SECTION.test(name));
  const [label = ''] = outlet.split('.');
  const isLikeDomain = (name: string) => {
    const letters = name.toLowerCase().replace(/[^a-z\d]/g, '');
    if (isElsewhere) return [label, `the${label}`, `${label}news`].includes(letters);
    return letters.length > 1 && (letters.includes(label) || label.includes(letters));
  };
  return names.find(isLikeDomain) ?? (isElsewhere ? outlet : (names[0] ?? outlet));
}

/** Aggregators append the publisher to each headline. */
function withoutPublisher(title: string, publisher: string): string {
  const suffix = [' - ', ' – ', ' | '].map((dash) => dash + publisher).find((ending) => title.endsWith(ending));
  return suffix ? title.slice(0, -suffix.length) : title;
}
