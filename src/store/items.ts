import type { Store } from './store.ts';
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
