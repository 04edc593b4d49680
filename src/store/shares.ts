import { type RawBuilder, sql } from 'kysely';
import { batches, type Store } from './store.ts';

/** Shares have no index by link, so each statement reads the whole window and should ask for many links at once. */
export const KEYS_PER_SCAN = 10_000;

export interface SharedLink {
  key: string;
  url: string;
  firstSeenAt: number;
}

export function isByActiveAccount(table: 'shares' | 'feedPosts'): RawBuilder<boolean> {
  return sql`not exists (select 1 from "inactiveAccounts" as "inactive"
    where "inactive"."bot" = ${sql.ref(`${table}.bot`)} and "inactive"."did" = ${sql.ref(`${table}.did`)})`;
}

function sharesSince({ db, bot }: Store, since: number) {
  return db.selectFrom('shares').where('bot', '=', bot).where('seenAt', '>=', since).where(isByActiveAccount('shares'));
}

const ACCOUNTS = sql<number>`count(distinct "did")`;

/** How many accounts have shared each of these links since then, by link key. Unshared links are left out. */
export async function shareCounts(store: Store, keys: string[], since: number): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const batch of batches([...new Set(keys)], KEYS_PER_SCAN)) {
    const query = sharesSince(store, since).where('key', 'in', batch).groupBy('key');
    for (const row of await query.select(['key', ACCOUNTS.as('accounts')]).execute()) counts.set(row.key, row.accounts);
  }
  return counts;
}

/** Among the links whose addresses were kept, the most shared first. */
export function widelySharedLinks(
  store: Store,
  { since, minAccounts, limit }: { since: number; minAccounts: number; limit: number },
): Promise<SharedLink[]> {
  return sharesSince(store, since)
    .where('url', 'is not', null)
    .groupBy('key')
    .having(ACCOUNTS, '>=', minAccounts)
    .select(['key', sql<string>`max("url")`.as('url'), sql<number>`min("seenAt")`.as('firstSeenAt')])
    .orderBy(ACCOUNTS, 'desc')
    .orderBy('key')
    .limit(limit)
    .execute();
}
