import { z } from 'zod';
import { topic } from './formats.ts';
import { list, mapping, text } from './values.ts';

interface FeedEntry {
  /** A feed's URL, or the path of a list of feeds. */
  location: string;
  topic?: string;
}

/** A comma inside a URL, as in `?sections=1,2`, does not end it: only one before another URL, a space or the end does. */
const BETWEEN_FEEDS = /\n|,(?=\s|,|$|[a-z]+:\/\/|\.{0,2}\/|[^,?=&]*\.(?:opml|txt)(?:,|$))/i;

export const feedEntries: z.ZodType<FeedEntry[]> = list(
  z
    .preprocess(
      (entry) => (typeof entry === 'string' ? withTopic(entry) : entry),
      mapping({ url: text, topic: topic.optional() }),
    )
    .transform((entry) => ({ location: entry.url, topic: entry.topic })),
  BETWEEN_FEEDS,
);

/** `URL topic`, as in a text list. A path may hold spaces, so it is left whole. */
function withTopic(entry: string): { url: string; topic?: string } {
  const [, url, name] = /^(https?:\/\/\S+)\s+([^\s:]+)$/i.exec(entry.trim()) ?? [];
  return url ? { url, topic: name } : { url: entry };
}
