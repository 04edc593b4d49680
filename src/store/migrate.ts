import { type Kysely, sql } from 'kysely';
import { NEWS_DESK } from './migrations/0001-news-desk.ts';
import { CUSTOM_FEEDS } from './migrations/0002-custom-feeds.ts';
import { STORIES } from './migrations/0003-stories.ts';
import { AMENDMENTS } from './migrations/0004-amendments.ts';
import type { Engine } from './store.ts';
import { StoreError } from './store-error.ts';
import type { Tables } from './tables.ts';

/** A store's format version is the number of these that it has had. A released one is never edited. */
const MIGRATIONS: string[][] = [NEWS_DESK, CUSTOM_FEEDS, STORIES, AMENDMENTS];

export const STORE_FORMAT: number = MIGRATIONS.length;

/**
 * Brings a store to the current format in one transaction, so that a kill leaves it as it was.
 * (Kysely's own migrator uses no transaction on SQLite, and writes before it can refuse a newer store.)
 */
export async function migrate(engine: Engine): Promise<void> {
  if ((await knownFormat(engine, engine.db)) === STORE_FORMAT) return;
  await engine.db.transaction().execute(async (db) => {
    await engine.excludeOtherMigrations(db);
    const version = await knownFormat(engine, db);
    await sql`create table if not exists "storeFormat" ("version" integer not null)`.execute(db);
    for (const statement of MIGRATIONS.slice(version).flat()) await sql.raw(statement).execute(db);
    await db.deleteFrom('storeFormat').execute();
    await db.insertInto('storeFormat').values({ version: STORE_FORMAT }).execute();
  });
}

async function knownFormat(engine: Engine, db: Kysely<Tables>): Promise<number> {
  if (!(await engine.hasTable(db, 'storeFormat'))) return 0;
  const { version } = await db.selectFrom('storeFormat').select('version').executeTakeFirstOrThrow();
  if (version > STORE_FORMAT) {
    throw new StoreError(
      `The store at ${engine.location} has format ${version}, but this Skydesk knows only up to ${STORE_FORMAT}. ` +
        'It was left untouched. Upgrade Skydesk, or point it at another store.',
    );
  }
  return version;
}
