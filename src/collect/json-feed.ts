import { z } from 'zod';
import { messageOf } from '../runtime/errors.ts';
import { plainLine } from '../text/plain.ts';
import {
  type FeedDocument,
  FeedError,
  MAX_FEED_ITEMS,
  MAX_FIELD_CHARACTERS,
  refuseOverLimit,
} from './feed-document.ts';

/** One field of the wrong type costs that field, not the feed. */
const text = z
  .string()
  .catch('')
  .transform((value) => value.slice(0, MAX_FIELD_CHARACTERS));

const feedSchema = z.object({ title: text, home_page_url: text, items: z.array(z.unknown()) });
const itemSchema = z.object({
  id: text,
  url: text,
  external_url: text,
  title: text,
  summary: text,
  content_html: text,
  content_text: text,
  image: text,
  banner_image: text,
  date_published: text,
  date_modified: text,
  tags: z.array(text).catch([]),
});

/** Reads JSON Feed 1.0 and 1.1. */
export function readJsonFeed(json: string): FeedDocument {
  const feed = feedSchema.safeParse(parseJson(json)).data;
  if (!feed) throw new FeedError('This is JSON, but not a JSON Feed: it has no "items" list. Check the address.');
  refuseOverLimit(feed.items.length, MAX_FEED_ITEMS, 'items');
  const entries = feed.items
    .flatMap((item) => itemSchema.safeParse(item).data ?? [])
    .map((item) => ({
      title: plainLine(item.title),
      links: [item.url, item.external_url, /^https?:/i.test(item.id) ? item.id : ''],
      categories: item.tags,
      dates: [item.date_published, item.date_modified],
      bodies: [item.summary.replaceAll('<', '&lt;'), item.content_html, item.content_text.replaceAll('<', '&lt;')],
      images: [item.image, item.banner_image],
    }));
  return { title: plainLine(feed.title), siteUrl: feed.home_page_url, entries };
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new FeedError(`The feed is not valid JSON: ${plainLine(messageOf(error))}.`);
  }
}
