import { expect, inject, test } from 'vitest';
import { approve } from '../../src/publish/approval.ts';
import { DAY_MS } from '../../src/runtime/clock.ts';
import { createDatabase } from '../support/postgres.ts';
import { temporaryStore } from '../support/store.ts';
import { JPEG, openNewsroom } from './newsroom.ts';

test('a story goes from an outage through approval to retraction on PostgreSQL', async () => {
  const room = await openNewsroom({ mastodon: {} });
  room.store = await temporaryStore({ databaseUrl: await createDatabase(inject('postgresUrl')) });
  await room.owner.post({ text: 'By hand,\0with a NUL.' });
  expect(await room.sync()).toEqual({ added: 1 });

  await room.draft();
  room.proxy.fail('putRecord', { kind: 'rate-limit' });
  expect(await room.results()).toEqual(['bluesky retry', 'mastodon sent']);
  room.pass(DAY_MS);
  expect(await room.results()).toEqual(['bluesky dropped']);

  const { id } = await room.draft({ status: 'awaiting', jpeg: JPEG });
  const terms = { now: room.clock(), expiresAfterMs: DAY_MS };
  const rivals = await Promise.all([approve(room.store, id, terms), approve(room.store, id, terms)]);
  expect(rivals.map(({ kind }) => kind).sort()).toEqual(['done', 'refused']);
  expect(await room.results()).toEqual(['bluesky sent', 'mastodon dropped']);

  expect(await room.retract({ id })).toMatchObject({ kind: 'done' });
  expect(await room.owner.posts()).toHaveLength(1);
});
