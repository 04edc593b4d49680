import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { readCycleLog } from '../../src/cycle/cycle-log.ts';
import { STORE_FORMAT } from '../../src/store/migrate.ts';
import { listPosts } from '../../src/store/post-pages.ts';
import { openPostgres } from '../../src/store/postgres.ts';
import { listRuns } from '../../src/store/runs.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { ENGINES } from '../support/engines.ts';
import { FINE, VACCINE } from '../support/news.ts';
import { temporaryStore } from '../support/store.ts';

const FORMATS = Array.from({ length: STORE_FORMAT }, (_, n) => n + 1);

/** Loads a format's fixture as that release left it, and gives its rows by table. */
async function restore({ stateDir, databaseUrl }, format) {
  const { db } = databaseUrl ? openPostgres(databaseUrl) : openSqlite(stateDir);
  const dump = readFileSync(new URL(`../fixtures/store/format-${format}.sql`, import.meta.url), 'utf8');
  for (const statement of dump.split('\n').filter((line) => line.endsWith(';'))) {
    await sql.raw(databaseUrl ? statement.replace(/X'(\w+)'/, "'\\x$1'") : statement).execute(db);
  }
  return rowsByTable(db).finally(() => db.destroy());
}

async function rowsByTable(db) {
  const tables = {};
  for (const { name } of await db.introspection.getTables()) {
    if (name !== 'storeFormat') tables[name] = (await sql`select * from ${sql.table(name)}`.execute(db)).rows;
  }
  return tables;
}

async function layoutOf({ db }) {
  const tables = await db.introspection.getTables();
  return tables
    .flatMap(({ name, columns }) => columns.map((column) => `${name}.${column.name} ${column.dataType}`))
    .sort();
}

describe.each(ENGINES)('on %s', (_engine, emptyAddress) => {
  test.each(FORMATS)('a store of format %i opens whole, and becomes like a new one', async (format) => {
    const address = await emptyAddress();
    const before = await restore(address, format);

    const store = await temporaryStore(address);

    expect(await rowsByTable(store.db)).toMatchObject(before);
    expect(await layoutOf(store)).toEqual(await layoutOf(await temporaryStore(await emptyAddress())));
    const posts = await listPosts(store, { limit: 9 });
    expect(posts.map(({ status }) => status)).toEqual(['awaiting', 'posted']);
    expect(posts.map(({ title }) => title).sort()).toEqual([VACCINE.title, FINE.title]);
    const [{ id }] = await listRuns(store, { limit: 1 });
    expect(await readCycleLog(store, id)).toMatchObject({ outcome: 'awaiting-approval', post: posts[0] });
  });

  test('a migration that fails halfway leaves the store as it was', async () => {
    const address = await emptyAddress();
    await restore(address, 1);
    const { db } = address.databaseUrl ? openPostgres(address.databaseUrl) : openSqlite(address.stateDir);
    await sql`create table "topicVotes" ("inTheWay" text)`.execute(db);
    const before = await layoutOf({ db });

    await expect(temporaryStore(address)).rejects.toThrow('topicVotes');

    expect(await layoutOf({ db })).toEqual(before);
    await db.destroy();
  });
});
