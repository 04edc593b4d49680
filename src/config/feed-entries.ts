import { z } from 'zod';
import { topic } from './formats.ts';
import { list, mapping, splitEntries, text, yesOrNo } from './values.ts';

/** For a list, the topic is for those feeds that it gives none, and the marks are for all of them. */
export interface FeedEntry {
  /** A feed's URL, or the path of a list of feeds. */
  location: string;
  topic?: string;
  /** All that the feed carries is on the account's beat. */
  onBeat?: boolean;
  /** A page gave the address, so it is not trusted. */
  discovered?: boolean;
}

type WrittenEntry = Omit<FeedEntry, 'location'> & { url: string };

const HOST = String.raw`(?:[\w-]+(?:\.[\w-]+){1,9}|localhost)(?::\d+)?`;

/**
 * A comma inside a URL, as in `?sections=1,2`, does not end it. What stands around a comma tells which it is.
 * The look back is bounded, or a long list would take quadratic time.
 */
const BETWEEN_FEEDS = new RegExp(
  [
    '\n',
    String.raw`,(?=\s|,|$|[a-z]+://|\.{0,2}/|[^,?=&]*\.(?:opml|txt)(?:,|$))`,
    // Before an address that has no scheme, unless within a query.
    String.raw`,(?=${HOST}/|www\.)(?<!\?\S{0,500})`,
    // Before a bare host, which within a path could as well be a file's name.
    String.raw`,(?=${HOST}(?:[,\s]|$))(?<!(?:\?|://)\S{0,500})`,
  ].join('|'),
  'i',
);
const WITH_TOPIC = new RegExp(String.raw`^(https?://\S+(?=\s)|${HOST}(?:[/?]\S*)?(?=\s+[^./]+$))\s+([^\s:]+)$`, 'i');
const ON_BEAT_MARK = /\son[-_]?beat(?=\s|$)/i;
const DISCOVERED_MARK = /\sdiscovered(?=\s|$)/i;

export const feedEntry: z.ZodType<FeedEntry> = z
  .preprocess(
    (entry) => (typeof entry === 'string' ? withLabels(entry) : entry),
    mapping({ url: text, topic: topic.optional(), onBeat: yesOrNo.optional(), discovered: yesOrNo.optional() }),
  )
  .transform(({ url, ...labels }) => ({ location: url, ...labels }));

export const feedEntries: z.ZodType<FeedEntry[]> = list(feedEntry, BETWEEN_FEEDS);

/** The setting's entries one by one, each as it was typed. */
export function typedEntries(setting: unknown): unknown[] {
  if (typeof setting === 'string') return splitEntries(setting, BETWEEN_FEEDS);
  return Array.isArray(setting) ? setting : [];
}

/** `URL topic on-beat`, as in a text list. A path may hold spaces, so it takes no topic. */
function withLabels(entry: string): WrittenEntry {
  const unmarked = entry.trim().replace(ON_BEAT_MARK, '').replace(DISCOVERED_MARK, '');
  const [, url = unmarked, name] = WITH_TOPIC.exec(unmarked) ?? [];
  return {
    url,
    topic: name,
    ...(ON_BEAT_MARK.test(entry) && { onBeat: true }),
    ...(DISCOVERED_MARK.test(entry) && { discovered: true }),
  };
}
