import { sql } from 'kysely';
import { expect, inject, test } from 'vitest';
import { addPosts, sparsePost } from '../../src/store/posts.ts';
import { STRIKE, VACCINE } from '../support/news.ts';
import { newsroom, WITH_CARDS } from '../support/newsroom.ts';
import { createDatabase } from '../support/postgres.ts';

async function everyRow({ store: { db } }) {
  const rows = [];
  for (const { name } of await db.introspection.getTables()) {
    for (const row of (await sql`select * from ${sql.table(name)}`.execute(db)).rows)
      rows.push(`${name} ${JSON.stringify(row)}`);
  }
  return rows.filter((row) => !row.includes('bluesky-session')).sort();
}

test('a store moves to PostgreSQL whole, login and other bots included, and never over existing posts', async () => {
  const room = await newsroom({ outlets: [[VACCINE, STRIKE]], model: true, env: WITH_CARDS });
  await room.cycle();
  const many = Array.from({ length: 1200 }, (_, n) => ({
    post: sparsePost({ id: `p${n}`, status: 'posted', origin: 'import', createdAt: n }),
    linkKeys: [`k${n}`],
  }));
  await room.services(({ store }) => addPosts({ ...store, bot: 'other' }, many));
  const before = await room.services(everyRow);
  room.env.DATABASE_URL = await createDatabase(inject('postgresUrl'));

  expect((await room.run('copy-store')).json.rows).toMatchObject({ posts: 1201, pictures: 1, runs: 1 });

  expect(await room.services(everyRow)).toEqual(before);
  await room.cycle();
  expect(new Set(await room.postedLinks()).size).toBe(2);
  expect(room.proxy.count('createSession')).toBe(1);
  expect(await room.command('copy-store')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('already has posts'),
  });
});
