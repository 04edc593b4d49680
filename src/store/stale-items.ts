import type { Item } from './items.ts';
import type { Store } from './store.ts';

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
