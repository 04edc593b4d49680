import { readNote, writeNote } from './notes.ts';
import { batches, type Store } from './store.ts';
import type { Tables } from './tables.ts';

export type FeedHealth = Omit<Tables['feeds'], 'bot'>;

interface FeedMemory {
  /** Of the last body that was read. */
  digest: string | null;
  /** What the feed's stored items are filed under. */
  topic: string | null;
}

export type FeedState = FeedHealth & FeedMemory;

const MEMORY_NOTE = 'feed-memory';

/** Every feed that has been tried, the longest failing first. */
export async function feedHealth({ db, bot }: Store): Promise<FeedHealth[]> {
  const rows = await db
    .selectFrom('feeds')
    .selectAll()
    .where('bot', '=', bot)
    .orderBy('failures', 'desc')
    .orderBy('url')
    .execute();
  return rows.map(({ bot: _bot, ...health }) => health);
}

export async function feedStates(store: Store): Promise<Map<string, FeedState>> {
  const memory = await readNote<Record<string, FeedMemory>>(store, MEMORY_NOTE, 0);
  const feeds = await feedHealth(store);
  return new Map(feeds.map((feed) => [feed.url, { ...feed, digest: null, topic: null, ...memory?.[feed.url] }]));
}

/** `states` are those of every configured feed. */
export async function saveFeedStates(store: Store, states: FeedState[]): Promise<void> {
  for (const batch of batches(states)) {
    await store.db
      .insertInto('feeds')
      .values(batch.map(({ digest: _digest, topic: _topic, ...health }) => ({ ...health, bot: store.bot })))
      .onConflict((conflict) =>
        conflict.columns(['bot', 'url']).doUpdateSet(({ ref }) => ({
          etag: ref('excluded.etag'),
          lastModified: ref('excluded.lastModified'),
          checkedAt: ref('excluded.checkedAt'),
          succeededAt: ref('excluded.succeededAt'),
          readAt: ref('excluded.readAt'),
          failures: ref('excluded.failures'),
          retryAt: ref('excluded.retryAt'),
          lastError: ref('excluded.lastError'),
          itemCount: ref('excluded.itemCount'),
        })),
      )
      .execute();
  }
  await writeNote(
    store,
    MEMORY_NOTE,
    Object.fromEntries(states.map(({ url, digest, topic }) => [url, { digest, topic }])),
  );
}
