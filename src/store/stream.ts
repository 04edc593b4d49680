import { CompiledQuery } from 'kysely';
import { writeNote } from './notes.ts';
import { batches, inTransaction, type Store } from './store.ts';
import type { Tables } from './tables.ts';

// What the Jetstream listener writes. Saving the same changes twice leaves the store as saving them once does.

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
    await removePosts(transaction, changes.removed);
    await addRows(transaction, 'shares', ['rkey', 'did', 'key', 'url', 'seenAt'], changes.shares);
    await addRows(transaction, 'feedPosts', ['rkey', 'did', 'feed', 'key', 'seenAt'], changes.feedPosts);
    await saveAccounts(transaction, changes.accounts);
    await writeNote(transaction, 'jetstream-cursor', changes.cursor);
  });
}

async function removePosts(store: Store, posts: PostKey[]): Promise<void> {
  for (const batch of batches(posts)) {
    const { values, parameters } = valuesClause(store, ['rkey', 'did'], batch);
    for (const table of ['shares', 'feedPosts']) {
      // SQLite uses the primary key for a list of rows only when a select gives it.
      const statement = `delete from "${table}" where ("bot", "rkey", "did") in (select * from (${values}) as "gone")`;
      await store.db.executeQuery(CompiledQuery.raw(statement, parameters));
    }
  }
}

async function addRows<Row>(store: Store, table: keyof Tables, columns: (keyof Row)[], rows: Row[]): Promise<void> {
  for (const batch of batches(rows)) {
    const { values, parameters } = valuesClause(store, columns, batch);
    const statement = `insert into "${table}" ("bot", "${columns.join('", "')}") ${values} on conflict do nothing`;
    await store.db.executeQuery(CompiledQuery.raw(statement, parameters));
  }
}

/** A `values` clause with the bot first in each row. The query builder would take longer than the write itself. */
function valuesClause<Row>({ bot, engine }: Store, columns: (keyof Row)[], rows: Row[]) {
  const parameters: unknown[] = [];
  for (const row of rows) {
    parameters.push(bot);
    for (const column of columns) parameters.push(row[column]);
  }
  const marks = `(?${', ?'.repeat(columns.length)})`;
  const values = `values ${marks}${`, ${marks}`.repeat(rows.length - 1)}`;
  let number = 0;
  return { parameters, values: engine.kind === 'postgres' ? values.replaceAll('?', () => `$${++number}`) : values };
}

async function saveAccounts({ db, bot }: Store, accounts: StreamChanges['accounts']): Promise<void> {
  for (const batch of batches(accounts)) {
    const dids = batch.map(({ did }) => did);
    await db.deleteFrom('inactiveAccounts').where('bot', '=', bot).where('did', 'in', dids).execute();
    const inactive = batch.filter(({ isActive }) => !isActive).map(({ did, seenAt }) => ({ bot, did, seenAt }));
    if (inactive.length > 0) await db.insertInto('inactiveAccounts').values(inactive).execute();
  }
}
