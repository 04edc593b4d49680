import { batches, type Store } from './store.ts';
import type { Tables } from './tables.ts';

/** A link or an outlet that has been tried, and is not worth the cost of trying again before `expiresAt`. */
type SetAside = Omit<Tables['setAsides'], 'bot'>;

/** By link key. Those that have expired but are not yet pruned are included. */
export async function readSetAsides({ db, bot }: Store): Promise<Map<string, SetAside>> {
  const rows = await db.selectFrom('setAsides').selectAll().where('bot', '=', bot).execute();
  return new Map(rows.map((row) => [row.key, row]));
}

export async function saveSetAsides({ db, bot }: Store, keys: string[], why: Omit<SetAside, 'key'>): Promise<void> {
  for (const batch of batches([...new Set(keys)])) {
    await db
      .insertInto('setAsides')
      .values(batch.map((key) => ({ bot, key, ...why })))
      .onConflict((conflict) => conflict.columns(['bot', 'key']).doUpdateSet(why))
      .execute();
  }
}

export async function deleteSetAsides({ db, bot }: Store, keys: string[]): Promise<void> {
  for (const batch of batches(keys)) {
    await db.deleteFrom('setAsides').where('bot', '=', bot).where('key', 'in', batch).execute();
  }
}

export async function clearSetAsides({ db, bot }: Store): Promise<void> {
  await db.deleteFrom('setAsides').where('bot', '=', bot).execute();
}
