import { DAY_MS } from '../runtime/clock.ts';
import { inTransaction, type Store } from './store.ts';
import type { Tables } from './tables.ts';
import { trim } from './trim.ts';

const KEEP_VOTES_MS = 28 * DAY_MS;
const MAX_VOTES = 20_000;

export type Vote = Tables['topicVotes']['vote'];

/** A viewer has one vote on each topic, and a later one replaces it. */
export function saveVotes(store: Store, viewer: string, byTopic: Map<string, Vote>, now: number): Promise<void> {
  return inTransaction(store, async (transaction) => {
    const { db, bot } = transaction;
    for (const [topic, vote] of byTopic) {
      await db
        .insertInto('topicVotes')
        .values({ bot, viewer, topic, vote, seenAt: now })
        .onConflict((conflict) => conflict.columns(['bot', 'viewer', 'topic']).doUpdateSet({ vote, seenAt: now }))
        .execute();
    }
    await trimVotes(transaction, now);
  });
}

export function trimVotes(store: Store, now: number): Promise<void> {
  return trim(store, { table: 'topicVotes' }, now - KEEP_VOTES_MS, MAX_VOTES);
}

export async function votesByTopic({ db, bot }: Store, now: number): Promise<Record<string, Record<Vote, number>>> {
  const rows = await db
    .selectFrom('topicVotes')
    .select(({ fn }) => [
      'topic',
      fn.countAll<number>().filterWhere('vote', '=', 'more').as('more'),
      fn.countAll<number>().filterWhere('vote', '=', 'less').as('less'),
    ])
    .where('bot', '=', bot)
    .where('seenAt', '>=', now - KEEP_VOTES_MS)
    .groupBy('topic')
    .execute();
  return Object.fromEntries(rows.map(({ topic, ...votes }) => [topic, votes]));
}
