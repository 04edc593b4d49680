import { z } from 'zod';
import { topic } from './formats.ts';
import { list, mapping, text, yesOrNo } from './values.ts';

interface FeedEntry {
  /** A feed's URL, or the path of a list of feeds. */
  location: string;
  topic?: string;
  /** All that the feed carries is on the account's beat. */
  onBeat?: boolean;
}

/** A comma inside a URL, as in `?sections=1,2`, does not end it: only one before another URL, a space or the end does. */
const BETWEEN_FEEDS = /\n|,(?=\s|,|$|[a-z]+:\/\/|\.{0,2}\/|[^,?=&]*\.(?:opml|txt)(?:,|$))/i;

export const feedEntries: z.ZodType<FeedEntry[]> = list(
  z
    .preprocess(
      (entry) => (typeof entry === 'string' ? withLabels(entry) : entry),
      mapping({ url: text, topic: topic.optional(), onBeat: yesOrNo.optional() }),
    )
    .transform((entry) => ({ location: entry.url, topic: entry.topic, onBeat: entry.onBeat })),
  BETWEEN_FEEDS,
);

/** `URL topic on-beat`, as in a text list. A path may hold spaces, so it takes no topic. */
function withLabels(entry: string): { url: string; topic?: string; onBeat?: boolean } {
  const unmarked = entry.trim().replace(/\son[-_]?beat(?=\s|$)/i, '');
  const [, url = unmarked, name] = /^(https?:\/\/\S+)\s+([^\s:]+)$/i.exec(unmarked) ?? [];
  return { url, topic: name, onBeat: unmarked === entry.trim() ? undefined : true };
}
