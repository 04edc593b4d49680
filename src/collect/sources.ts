import { existsSync } from 'node:fs';
import type { FeedEntry } from '../config/feed-entries.ts';
import { InputError } from '../runtime/errors.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import { shippedPath } from '../runtime/package.ts';
import { readFileBytes } from '../text/file.ts';
import {
  distinctSources,
  type FeedSource,
  feedAddress,
  listedIn,
  listText,
  MAX_LIST_BYTES,
  marksOf,
  noFeedsIn,
  readSourceList,
  topicName,
} from './source-list.ts';

export const SHIPPED_LIST = shippedPath('data/feeds.txt');

/** The configured feeds, or the shipped ones when none is configured. */
export async function loadSources(entries: FeedEntry[]): Promise<FeedSource[]> {
  const [first] = entries;
  if (!first) return readSourceList(SHIPPED_LIST);
  const sources = distinctSources((await Promise.all(entries.map(loadEntry))).flat());
  if (sources.length === 0) throw noFeedsIn(first.location);
  return sources;
}

/** The feed that an entry of the `feeds` setting names, or those of its list. */
export async function loadEntry(entry: FeedEntry): Promise<FeedSource[]> {
  const named = namedSource(entry);
  if (named) return [named];
  const { location, topic } = entry;
  const listed = distinctSources(listedIn(listText(await readFileBytes(location, MAX_LIST_BYTES)), location));
  return listed.map((source) => ({ ...source, topic: source.topic ?? topicName(topic), ...marksOf(entry) }));
}

/** Undefined when the entry is the path of a list. */
export function namedSource(entry: FeedEntry): FeedSource | undefined {
  const { location, topic } = entry;
  if (existsSync(location)) return undefined;
  const url = feedAddress(location);
  if (url) return { url, title: null, topic: topicName(topic), ...marksOf(entry) };
  if (!/^[\w+.-]{2,}:\/|^https?\/\//i.test(location) && !location.includes('://')) return undefined;
  throw new InputError(`The feed "${shownAddress(location)}" is not a valid http or https address.`);
}
