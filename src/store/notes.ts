import type { Store } from './store.ts';

// Small things remembered between runs: a model's exhausted quota, a resolved link, whether the bot is paused.

/** The note's value, or undefined when there is none or it has expired by `now`. */
export async function readNote<T>({ db, bot }: Store, key: string, now: number): Promise<T | undefined> {
  const row = await db.selectFrom('notes').selectAll().where('bot', '=', bot).where('key', '=', key).executeTakeFirst();
  return row && (row.expiresAt === null || row.expiresAt > now) ? JSON.parse(row.value) : undefined;
}

export async function writeNote({ db, bot }: Store, key: string, value: unknown, expiresAt?: number): Promise<void> {
  const note = { value: JSON.stringify(value), expiresAt: expiresAt === undefined ? null : Math.round(expiresAt) };
  await db
    .insertInto('notes')
    .values({ bot, key, ...note })
    .onConflict((conflict) => conflict.columns(['bot', 'key']).doUpdateSet(note))
    .execute();
}

export async function deleteNote({ db, bot }: Store, key: string): Promise<void> {
  await db.deleteFrom('notes').where('bot', '=', bot).where('key', '=', key).execute();
}
