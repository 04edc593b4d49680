import { searchTitle } from '../collect/news-search.ts';
import { type ListedSource, type OwnList, openOwnList } from '../collect/own-list.ts';
import type { FeedSource } from '../collect/source-list.ts';
import { InputError } from '../runtime/errors.ts';
import { type FeedState, feedStates } from '../store/feeds.ts';
import type { View } from './context.ts';
import { hostOf } from './parts/links.ts';

/** `health` is undefined until a cycle has tried the feed. */
export type WatchedFeed = ListedSource & { health: FeedState | undefined };

export async function watchedFeeds({ store, settingSources }: View): Promise<{ list: OwnList; feeds: WatchedFeed[] }> {
  const tried = await feedStates(store);
  // While the list is broken, the cycles say so, and the feeds that they last read are still worth showing.
  const list = await openOwnList(settingSources).catch((error: unknown): OwnList => {
    if (!(error instanceof InputError)) throw error;
    const locked = { file: '', fixed: error.message };
    const sources = [...tried.keys()].map((url) => ({ url, title: null, topic: null, id: '', ...locked }));
    return { sources, isShipped: false, ...locked };
  });
  return { list, feeds: list.sources.map((source) => ({ ...source, health: tried.get(source.url) })) };
}

export function feedName({ title, url }: FeedSource): string {
  return title ?? searchTitle(url) ?? hostOf(url);
}
