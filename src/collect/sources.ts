import { existsSync } from 'node:fs';
import { InputError } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { distinctSources, type FeedSource, feedAddress, readSourceList, topicName } from './source-list.ts';

interface SourceEntry {
  /** A feed's address, or the path of a list. */
  location: string;
  /** For a list, the topic of those feeds that it gives none. */
  topic?: string;
  /** For a list, it marks every feed in it. */
  onBeat?: boolean;
}

/** The configured feeds, or the shipped ones when none is configured. */
export async function loadSources(entries: SourceEntry[]): Promise<FeedSource[]> {
  if (entries.length === 0) return readSourceList(shippedPath('data/feeds.txt'));
  return distinctSources((await Promise.all(entries.map(loadEntry))).flat());
}

async function loadEntry({ location, topic, onBeat }: SourceEntry): Promise<FeedSource[]> {
  const marks = onBeat ? { onBeat } : {};
  const url = existsSync(location) ? undefined : feedAddress(location);
  if (url) return [{ url, title: null, topic: topicName(topic), ...marks }];
  if (location.includes('://')) throw new InputError(`The feed "${location}" is not a valid http or https address.`);
  return (await readSourceList(location)).map((source) => ({
    ...source,
    topic: source.topic ?? topicName(topic),
    ...marks,
  }));
}
