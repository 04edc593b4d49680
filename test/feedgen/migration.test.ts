import { sql } from 'kysely';
import { expect, it } from 'vitest';
import { NEWS_DESK } from '../../src/store/migrations/0001-news-desk.ts';
import { openPostgres } from '../../src/store/postgres.ts';
import { openSqlite } from '../../src/store/sqlite.ts';
import { addOwnPost, addressOn, ENGINES, feedServer } from './feed-server.ts';

it.each(ENGINES)('serves the posts of a %s store from before custom feeds', async (kind) => {
  const address = await addressOn(kind);
  const engine = address.databaseUrl ? openPostgres(address.databaseUrl) : openSqlite(address.stateDir);
  const format = ['create table "storeFormat" ("version" integer not null)', 'insert into "storeFormat" values (1)'];
  for (const statement of [...NEWS_DESK, ...format]) await sql.raw(statement).execute(engine.db);
  const post = await addOwnPost({ bot: 'default', db: engine.db, engine });
  await engine.db.destroy();

  const { read } = await feedServer({ jetstreamUrl: 'ws://127.0.0.1:9' }, address);
  expect([await read('latest'), await read('conversation')]).toEqual([[post.uri], []]);
});
