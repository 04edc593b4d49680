import { type Kysely, sql } from 'kysely';
import { InputError } from '../runtime/errors.ts';
import type { Engine } from './store.ts';
import type { Tables } from './tables.ts';

const PAGE_ROWS = 500;

type Row = Record<string, unknown>;

/** The names of the bots that have anything in a store. */
export async function botsIn(engine: Engine): Promise<string[]> {
  const bots = new Set<string>();
  for (const table of await tablesOf(engine)) {
    const { rows } = await sql<{ bot: string }>`select distinct "bot" from ${sql.table(table)}`.execute(engine.db);
    for (const { bot } of rows) bots.add(bot);
  }
  return [...bots];
}

/** Copies every row of every bot in one transaction, and gives the count for each table. Both must be migrated. */
export async function copyStore(sqlite: Engine, target: Engine): Promise<Record<string, number>> {
  const [tables, bots] = [await tablesOf(sqlite), await botsIn(sqlite)];
  const counts: Record<string, number> = {};
  // The source's transaction keeps the desk from writing between one table and the next.
  await sqlite.db.transaction().execute((from) =>
    target.db.transaction().execute(async (to) => {
      await makeRoom(to, tables, bots, target.location);
      for (const table of tables) counts[table] = await copyTable(from, to, table);
    }),
  );
  return counts;
}

/** Read from the store itself, so that a table added by a later migration cannot be forgotten here. */
async function tablesOf({ db }: Engine): Promise<string[]> {
  const tables = await db.introspection.getTables();
  return tables.filter(({ columns }) => columns.some(({ name }) => name === 'bot')).map(({ name }) => name);
}

/** Trying DATABASE_URL with `doctor` or a dry run leaves rows behind. Those may be overwritten, but posts may not. */
async function makeRoom(to: Kysely<Tables>, tables: string[], bots: string[], location: string): Promise<void> {
  for (const bot of bots) {
    if (await to.selectFrom('posts').select('id').where('bot', '=', bot).limit(1).executeTakeFirst()) {
      throw new InputError(
        `The bot "${bot}" already has posts in ${location}, so nothing was copied. ` +
          'To merge two histories, use `skydesk history export` and `skydesk history import`.',
      );
    }
    for (const table of tables) await sql`delete from ${sql.table(table)} where "bot" = ${bot}`.execute(to);
  }
}

async function copyTable(from: Kysely<Tables>, to: Kysely<Tables>, table: string): Promise<number> {
  const name = sql.table(table);
  let copied = 0;
  let after: unknown = 0;
  for (;;) {
    const page = sql<Row>`select rowid as "rowid", * from ${name} where rowid > ${after} order by rowid limit ${PAGE_ROWS}`;
    const { rows } = await page.execute(from);
    const last = rows.at(-1);
    if (!last) return copied;
    const columns = Object.keys(last).filter((column) => column !== 'rowid');
    const values = rows.map((row) => sql`(${sql.join(columns.map((column) => row[column]))})`);
    await sql`insert into ${name} (${sql.join(columns.map((column) => sql.id(column)))}) values ${sql.join(values)}`.execute(
      to,
    );
    copied += rows.length;
    after = last.rowid;
  }
}
