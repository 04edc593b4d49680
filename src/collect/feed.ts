import { webUrl } from '../net/canonical.ts';
import { decodeText } from '../text/decode.ts';
import type { FeedDocument } from './entry.ts';
import { type FeedItem, toFeedItems } from './feed-item.ts';
import { FeedError, MAX_FEED_BYTES, refuseOverLimit } from './feed-limits.ts';
import { tagsNamed } from './tags.ts';

export type { FeedItem };
export { MAX_FEED_BYTES };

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
