import { cleanUrl, isRedirector, outletOf, webUrl } from '../net/canonical.ts';
import { clip } from '../text/length.ts';
import { isAdvertLabel, isPaidLabel } from '../text/paid-label.ts';
import { plainText } from '../text/plain.ts';
import { type Coverage, listedCoverage } from './coverage.ts';
import { parseDate } from './dates.ts';
import type { Entry, FeedDocument } from './entry.ts';
import { addresses, articleLinks } from './item-links.ts';
import { publisherName, withoutPublisher } from './publisher.ts';
import { imageSources, tagsNamed } from './tags.ts';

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
  /** There only when one of the item's categories says that an advertiser paid for it. */
  isPaid?: true;
}

const MAX_SUMMARY_CHARACTERS = 500;
const LONGEST_WORD_CHARACTERS = 40;
const MAX_PUBLISHER_GRAPHEMES = 100;
const DELETED_TEXT = /<(del|s|strike)(?:\s[^<>]*)?>[^<]*<\/\1>/gi;
/** Anything smaller inside a body is a counter or an icon. */
const MIN_IMAGE_PIXELS = 100;

export function toFeedItems(feed: FeedDocument, feedUrl: string | undefined): FeedItem[] {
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
    const { url = '', isPointedAt = false } = links[place] ?? {};
    const { source } = entry;
    const coverage = source ? listedCoverage(entry.bodies[0] ?? '') : [];
    const publisherUrl = source ? (addresses([source.url ?? ''], base)[0] ?? null) : (siteUrl ?? null);
    return {
      title: source ? withoutPublisher(entry.title, source.name) : entry.title,
      url,
      publishedAt: entry.dates.reduce<number | null>((found, date) => found ?? parseDate(date), null),
      summary: coverage.length > 0 || isPointedAt ? '' : summaryOf(entry.bodies),
      publisher: clip(source?.name || nameAt(itemOutlet({ url, publisherUrl })), MAX_PUBLISHER_GRAPHEMES),
      publisherUrl,
      image: addresses(entry.images, base)[0] ?? bodyImage(entry, base) ?? null,
      related: coverage.slice(1).map((report) => ({ ...report, url: cleanUrl(report.url) })),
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
