import { batches, type Store } from './store.ts';
import type { Tables } from './tables.ts';

export type FeedState = Omit<Tables['feeds'], 'bot'>;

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
