import { saveFeedAddress } from './feeds.ts';
import { batches, inTransaction, type Store } from './store.ts';
import type { Tables } from './tables.ts';

/** One outlet's report, as a feed listed it. `key` is its link's identity. */
export type Item = Omit<Tables['items'], 'bot' | 'related' | 'lastSeenAt'> & {
  related: { title: string; url: string; publisher: string }[];
};

function toItem({ bot: _bot, lastSeenAt: _lastSeenAt, ...row }: Tables['items']): Item {
  return { ...row, related: JSON.parse(row.related) };
}

/** Newest first. */
export async function itemsSince({ db, bot }: Store, since: number): Promise<Item[]> {
  const rows = await db
    .selectFrom('items')
    .selectAll()
    .where('bot', '=', bot)
    .where('datedAt', '>=', since)
    .orderBy('datedAt', 'desc')
    .orderBy('key')
    .execute();
  return rows.map(toItem);
}

export async function findItem({ db, bot }: Store, key: string): Promise<Item | undefined> {
  const row = await db.selectFrom('items').selectAll().where('bot', '=', bot).where('key', '=', key).executeTakeFirst();
  return row && toItem(row);
}

const KNOWN_COLUMNS = ['key', 'title', 'outlet', 'feedUrl', 'datedAt', 'firstSeenAt', 'lastSeenAt'] as const;

/** Enough of a stored item to recognise it. */
export type KnownItem = Pick<Tables['items'], (typeof KNOWN_COLUMNS)[number]>;

/** Oldest first. */
export function knownItems({ db, bot }: Store): Promise<KnownItem[]> {
  return db.selectFrom('items').select(KNOWN_COLUMNS).where('bot', '=', bot).orderBy('datedAt').execute();
}

/** Adds the items, or brings them up to date. No two may share a key. */
export async function saveItems({ db, bot }: Store, items: Item[], seenAt: number): Promise<void> {
  for (const batch of batches(items)) {
    await db
      .insertInto('items')
      .values(batch.map((item) => ({ ...item, bot, related: JSON.stringify(item.related), lastSeenAt: seenAt })))
      .onConflict((conflict) =>
        conflict.columns(['bot', 'key']).doUpdateSet(({ ref }) => ({
          url: ref('excluded.url'),
          title: ref('excluded.title'),
          summary: ref('excluded.summary'),
          publisher: ref('excluded.publisher'),
          outlet: ref('excluded.outlet'),
          image: ref('excluded.image'),
          topic: ref('excluded.topic'),
          feedUrl: ref('excluded.feedUrl'),
          related: ref('excluded.related'),
          datedAt: ref('excluded.datedAt'),
          lastSeenAt: ref('excluded.lastSeenAt'),
        })),
      )
      .execute();
  }
}

export async function setFeedTopic({ db, bot }: Store, feedUrl: string, topic: string | null): Promise<void> {
  await db.updateTable('items').set({ topic }).where('bot', '=', bot).where('feedUrl', '=', feedUrl).execute();
}

/**
 * Forgets items last seen before `before`, and feeds outside `feedUrls` last checked before it, and says how many items
 * went. An item that its feed still lists stays however old it is: forgotten, it could come back as news.
 */
export function pruneItems(
  store: Store,
  { before, feedUrls }: { before: number; feedUrls: string[] },
): Promise<number> {
  return inTransaction(store, async (store) => {
    const { db, bot } = store;
    const configured = new Set(feedUrls);
    const idle = await db
      .selectFrom('feeds')
      .select('url')
      .where('bot', '=', bot)
      .where('checkedAt', '<', before)
      .execute();
    for (const urls of batches(idle.map(({ url }) => url).filter((url) => !configured.has(url)))) {
      await db.deleteFrom('feeds').where('bot', '=', bot).where('url', 'in', urls).execute();
      for (const url of urls) await saveFeedAddress(store, url, undefined);
    }
    const { numDeletedRows } = await db
      .deleteFrom('items')
      .where('bot', '=', bot)
      .where('lastSeenAt', '<', before)
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom('feeds')
              .select('feeds.url')
              .whereRef('feeds.bot', '=', 'items.bot')
              .whereRef('feeds.url', '=', 'items.feedUrl')
              .whereRef('feeds.readAt', '<=', 'items.lastSeenAt'),
          ),
        ),
      )
      .executeTakeFirstOrThrow();
    return Number(numDeletedRows);
  });
}

/** Items that were too old already when first seen, the least old first. */
export function staleItemsSeenSince(
  { db, bot }: Store,
  { seenSince, datedBefore, limit }: { seenSince: number; datedBefore: number; limit: number },
): Promise<Pick<Item, 'url' | 'title'>[]> {
  return db
    .selectFrom('items')
    .select(['url', 'title'])
    .where('bot', '=', bot)
    .where('datedAt', '<', datedBefore)
    .where('firstSeenAt', '>=', seenSince)
    .orderBy('datedAt', 'desc')
    .limit(limit)
    .execute();
}
