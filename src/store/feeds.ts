import { createHash } from 'node:crypto';
import { deleteNote, readNotes, writeNote } from './notes.ts';
import { batches, type Store } from './store.ts';
import type { Tables } from './tables.ts';

export type FeedState = Omit<Tables['feeds'], 'bot'>;

/** Where a listed source is really read: it has moved for good, or it is a page and this is its feed. */
export interface FeedAddress {
  url: string;
  cause: 'moved' | 'page';
}

/** Every feed that has been tried, by URL, the longest failing first. */
export async function feedStates({ db, bot }: Store): Promise<Map<string, FeedState>> {
  const query = db.selectFrom('feeds').selectAll().where('bot', '=', bot).orderBy('failures', 'desc').orderBy('url');
  return new Map((await query.execute()).map(({ bot: _bot, ...state }) => [state.url, state]));
}

export async function saveFeedStates({ db, bot }: Store, states: FeedState[]): Promise<void> {
  for (const batch of batches(states)) {
    await db
      .insertInto('feeds')
      .values(batch.map((state) => ({ ...state, bot })))
      .onConflict((conflict) =>
        conflict.columns(['bot', 'url']).doUpdateSet(({ ref }) => ({
          etag: ref('excluded.etag'),
          lastModified: ref('excluded.lastModified'),
          digest: ref('excluded.digest'),
          topic: ref('excluded.topic'),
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
}

export async function feedHealth(store: Store): Promise<FeedState[]> {
  return [...(await feedStates(store)).values()];
}

/** By the URL that is listed, for those sources that are read elsewhere. */
export async function feedAddresses(store: Store): Promise<Map<string, FeedAddress>> {
  return new Map(await readNotes(store, 'feed-address:', 0));
}

/** Undefined forgets the address. */
export function saveFeedAddress(store: Store, listedUrl: string, address: FeedAddress | undefined): Promise<void> {
  const key = `feed-address:${createHash('sha256').update(listedUrl).digest('hex')}` as const;
  return address ? writeNote(store, key, [listedUrl, address]) : deleteNote(store, key);
}
