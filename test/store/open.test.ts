import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { describe, expect, test } from 'vitest';
import { STORE_FORMAT } from '../../src/store/migrate.ts';
import { closeStore, openStore } from '../../src/store/open.ts';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { ENGINES } from '../support/engines.ts';
import { temporaryFolder } from '../support/folder.ts';
import { NOWHERE } from '../support/nowhere.ts';
import { temporaryStore } from '../support/store.ts';

const posts = (count) =>
  Array.from({ length: count }, (_, n) => ({
    post: sparsePost({ id: `p${n}`, status: 'posted', origin: 'cycle', createdAt: n, text: 'x'.repeat(300) }),
    linkKeys: [`k${n}`],
  }));

describe.each(ENGINES)('on %s', (_engine, emptyAddress) => {
  test('a store of a newer format is refused and keeps its version', async () => {
    const address = await emptyAddress();
    const newer = await temporaryStore(address);
    await newer.db
      .updateTable('storeFormat')
      .set({ version: STORE_FORMAT + 1 })
      .execute();
    await expect(openStore({ bot: 'default', ...address })).rejects.toThrow(/left untouched. Upgrade Skydesk/);
    expect(await newer.db.selectFrom('storeFormat').selectAll().execute()).toEqual([{ version: STORE_FORMAT + 1 }]);
  });
});

test('replicas that start together on an empty database migrate it once', async () => {
  const address = await ENGINES[1][1]();
  const stores = await Promise.all([1, 2, 3].map(() => temporaryStore(address)));
  expect(await stores[0].db.selectFrom('storeFormat').selectAll().execute()).toEqual([{ version: STORE_FORMAT }]);
});

test('refusing a newer SQLite store changes none of its bytes', async () => {
  const address = { bot: 'default', stateDir: temporaryFolder() };
  const store = await openStore(address);
  await store.db.updateTable('storeFormat').set({ version: 99 }).execute();
  await closeStore(store);
  const before = readFileSync(store.engine.location);
  await expect(openStore(address)).rejects.toThrow('format 99');
  expect(readFileSync(store.engine.location).equals(before)).toBe(true);
});

test('a file that is no database is called corrupt, and is kept', async () => {
  const stateDir = temporaryFolder({ 'skydesk.db': 'not a database '.repeat(500) });
  await expect(openStore({ bot: 'default', stateDir })).rejects.toThrow(/skydesk\.db is corrupt.*Restore a backup/);
  expect(statSync(join(stateDir, 'skydesk.db')).size).toBe(7500);
});

test('damage deep inside a store is found by its check', async () => {
  const address = { bot: 'default', stateDir: temporaryFolder() };
  const store = await openStore(address);
  await addPosts(store, posts(1000));
  await closeStore(store);
  const bytes = readFileSync(store.engine.location);
  writeFileSync(store.engine.location, bytes.fill(0xff, bytes.length - 200_000, bytes.length - 180_000));
  await expect((await temporaryStore(address)).engine.checkIntegrity()).rejects.toThrow('is corrupt');
});

test('a full disk is said to be full, and the write is undone', async () => {
  const store = await temporaryStore();
  await sql`pragma max_page_count = 1`.execute(store.db);
  await expect(addPosts(store, posts(1000))).rejects.toThrow(/has a full disk.*Free some space/);
  expect(await store.db.selectFrom('posts').select('id').execute()).toEqual([]);
});

test('a state folder that cannot be made names the setting', async () => {
  const stateDir = join(temporaryFolder({ file: '' }), 'file', 'state');
  await expect(openStore({ bot: 'default', stateDir })).rejects.toThrow('SKYDESK_STATE_DIR');
});

test('a database that is down is named without its password', async () => {
  const databaseUrl = `postgres://me:hunter22@${NOWHERE}/news`;
  const { message } = await openStore({ bot: 'default', stateDir: '', databaseUrl }).catch((error) => error);
  expect(message).toMatch(/\/news cannot be reached.*DATABASE_URL/);
  expect(message).not.toContain('hunter22');
});
