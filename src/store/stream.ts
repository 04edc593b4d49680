import { sql } from 'kysely';
import { writeNote } from './notes.ts';
import { batches, inTransaction, type Store } from './store.ts';
import type { Tables } from './tables.ts';

// What the Jetstream listener writes. Saving the same changes twice leaves the store as saving them once does.

export const CURSOR_NOTE = 'jetstream-cursor';

export interface PostKey {
  did: string;
  rkey: string;
}

export interface StreamChanges {
  /** Applied before the additions. */
  removed: PostKey[];
  shares: Omit<Tables['shares'], 'bot'>[];
  feedPosts: Omit<Tables['feedPosts'], 'bot'>[];
  accounts: { did: string; isActive: boolean; seenAt: number }[];
  /** The stream's time, in microseconds, up to which these changes are complete. */
  cursor: number;
}

/** The cursor lands with the changes that it covers, or neither does. */
export function saveStreamChanges(store: Store, changes: StreamChanges): Promise<void> {
  return inTransaction(store, async (transaction) => {
    const { db, bot } = transaction;
    await removePosts(transaction, changes.removed);
    for (const table of ['shares', 'feedPosts'] as const) {
      for (const batch of batches<StreamChanges[typeof table][number]>(changes[table])) {
        await db
          .insertInto(table)
          .values(batch.map((row) => ({ bot, ...row })))
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      }
    }
    await saveAccounts(transaction, changes.accounts);
    await writeNote(transaction, CURSOR_NOTE, changes.cursor);
  });
}

async function removePosts({ db, bot }: Store, posts: PostKey[]): Promise<void> {
  for (const batch of batches(posts)) {
    const keys = sql.join(batch.map(({ rkey, did }) => sql`(${bot}, ${rkey}, ${did})`));
    // SQLite uses the primary key for a list of rows only when a select gives it.
    const isRemoved = sql<boolean>`("bot", "rkey", "did") in (select * from (values ${keys}) as "removed")`;
    await db.deleteFrom('shares').where(isRemoved).execute();
    await db.deleteFrom('feedPosts').where(isRemoved).execute();
  }
}

async function saveAccounts({ db, bot }: Store, accounts: StreamChanges['accounts']): Promise<void> {
  for (const batch of batches(accounts)) {
    const dids = batch.map(({ did }) => did);
    await db.deleteFrom('inactiveAccounts').where('bot', '=', bot).where('did', 'in', dids).execute();
    const inactive = batch.filter(({ isActive }) => !isActive).map(({ did, seenAt }) => ({ bot, did, seenAt }));
    if (inactive.length > 0) await db.insertInto('inactiveAccounts').values(inactive).execute();
  }
}
