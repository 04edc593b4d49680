import { cleanUrl, isRedirector, outletOf, webUrl } from '../net/canonical.ts';
import { clip } from '../text/length.ts';
import { plainText } from '../text/plain.ts';
import { type Coverage, listedCoverage } from './coverage.ts';
import { parseDate } from './dates.ts';
import type { Entry, FeedDocument } from './entry.ts';
import { publisherName, withoutPublisher } from './publisher.ts';
import { tagsNamed } from './tags.ts';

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
  related: Coverage[];
}

const MAX_SUMMARY_CHARACTERS = 500;
const LONGEST_WORD_CHARACTERS = 40;
const MAX_PUBLISHER_GRAPHEMES = 100;
const MAX_URL_CHARACTERS = 4096;
/** Anything smaller inside a body is a counter or an icon. */
const MIN_IMAGE_PIXELS = 100;

export function toFeedItems(feed: FeedDocument, feedUrl: string | undefined): FeedItem[] {
  const siteUrl = feed.siteUrl ? webUrl(feed.siteUrl, feedUrl)?.href : undefined;
  // Feedburner serves other sites' feeds, so a relative link in one is relative to the site.
  const base = feedUrl && !isRedirector(feedUrl) ? feedUrl : (siteUrl ?? feedUrl);
  const names = new Map<string, string>();

  function nameAt(outlet: string): string {
    const name = names.get(outlet) ?? publisherName(feed.title, outlet);
    names.set(outlet, name);
    return name;
  }

  return feed.entries.map((entry) => {
    const url = bestLink(addresses(entry.links, base));
    const { source } = entry;
    const coverage = source ? listedCoverage(entry.bodies[0] ?? '') : [];
    const publisherUrl = source ? (addresses([source.url ?? ''], base)[0] ?? null) : (siteUrl ?? null);
    return {
      title: source ? withoutPublisher(entry.title, source.name) : entry.title,
      url,
      publishedAt: entry.dates.reduce<number | null>((found, date) => found ?? parseDate(date), null),
      summary: coverage.length > 0 ? '' : summaryOf(entry.bodies),
      publisher: clip(source?.name || nameAt(itemOutlet({ url, publisherUrl })), MAX_PUBLISHER_GRAPHEMES),
      publisherUrl,
      image: addresses(entry.images, base)[0] ?? bodyImage(entry, base) ?? null,
      related: coverage.slice(1).map((report) => ({ ...report, url: cleanUrl(report.url) })),
    };
  });
}

export function itemOutlet({ url, publisherUrl }: Pick<FeedItem, 'url' | 'publisherUrl'>): string {
  return outletOf(publisherUrl && (url === '' || isRedirector(url)) ? publisherUrl : url);
}

/** The first that leads straight to the article, or else the first. */
function bestLink(links: string[]): string {
  return cleanUrl(links.find((link) => !isRedirector(link)) ?? links[0] ?? '');
}

function addresses(written: string[], base: string | undefined): string[] {
  return written
    .map((text) => text.trim().replaceAll('&amp;', '&'))
    .filter((text) => text !== '' && text.length <= MAX_URL_CHARACTERS)
    .flatMap((text) => webUrl(text.startsWith('www.') ? `https://${text}` : text, base)?.href ?? []);
}

function summaryOf(bodies: string[]): string {
  for (const body of bodies) {
    const text = plainText(body);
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
    .map(({ src }) => src ?? '');
  return addresses(sources, entry.base ?? base).find((url) => !isRedirector(url));
}
