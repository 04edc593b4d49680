import type { FeedSource } from '../collect/source-list.ts';
import { loadSources } from '../collect/sources.ts';
import { InputError } from '../runtime/errors.ts';
import { type FeedState, feedStates } from '../store/feeds.ts';
import type { View } from './context.ts';

/** `health` is undefined until a cycle has tried the feed. */
export type WatchedFeed = FeedSource & { health: FeedState | undefined };

export async function watchedFeeds({ store, settings }: View): Promise<WatchedFeed[]> {
  const tried = await feedStates(store);
  // While the list is broken, the cycles say so, and the feeds that they last read are still worth showing.
  const sources = await loadSources(settings.feeds).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return [...tried.keys()].map((url) => ({ url, title: null, topic: null }));
  });
  return sources.map((source) => ({ ...source, health: tried.get(source.url) }));
}
