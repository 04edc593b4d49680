import { sql } from 'kysely';
import { MINUTE_MS } from '../runtime/clock.ts';
import type { Store } from './store.ts';
import type { PostStatus } from './tables.ts';

// Sums for the desk and the metrics, made by the database so that no page loads a row for each post.

/** Every time zone's midnight falls on a quarter of an hour, so no slot straddles two days. */
const SLOT_MS = 15 * MINUTE_MS;

export interface Slot {
  startsAt: number;
  tone: string | null;
  posts: number;
  /** How many of the posts have had their counts read. */
  rated: number;
  likes: number;
  reposts: number;
  replies: number;
}

function publishedSince({ db, bot }: Store, since: number) {
  // Asking for the status `posted` would lead SQLite to walk that index, and so every post ever made.
  return db
    .selectFrom('posts')
    .where('posts.bot', '=', bot)
    .where('postedAt', '>=', since)
    .where('status', '!=', 'retracted')
    .where('correctsId', 'is', null);
}

/** How many of the posts since then have each value, the most common first. `publisher` is one of theirs. */
export function tallyPosts(
  store: Store,
  column: 'topic' | 'outlet' | 'feedUrl',
  since: number,
): Promise<{ value: string; publisher: string | null; posts: number }[]> {
  return publishedSince(store, since)
    .select(({ fn, ref }) => [
      ref(column).$notNull().as('value'),
      fn.max('publisher').as('publisher'),
      fn.countAll<number>().as('posts'),
    ])
    .where(column, 'is not', null)
    .groupBy(column)
    .orderBy('posts', 'desc')
    .orderBy('value')
    .execute();
}

/** The posts since then and their engagement, by tone and by quarter of an hour. Oldest first. */
export function postsBySlot(store: Store, since: number): Promise<Slot[]> {
  return publishedSince(store, since)
    .leftJoin('engagement', (join) => join.onRef('engagement.bot', '=', 'posts.bot').onRef('postId', '=', 'id'))
    .select(({ fn }) => [
      sql<number>`"postedAt" - "postedAt" % ${sql.lit(SLOT_MS)}`.as('startsAt'),
      'tone',
      fn.countAll<number>().as('posts'),
      fn.count<number>('readAt').as('rated'),
      sql<number>`coalesce(sum("likes"), 0)`.as('likes'),
      sql<number>`coalesce(sum("reposts" + "quotes"), 0)`.as('reposts'),
      sql<number>`coalesce(sum("replies"), 0)`.as('replies'),
    ])
    .groupBy(['startsAt', 'tone'])
    .orderBy('startsAt')
    .execute();
}

export async function countPosts({ db, bot }: Store, status: PostStatus, createdSince = 0): Promise<number> {
  const { posts } = await db
    .selectFrom('posts')
    .select(({ fn }) => fn.countAll<number>().as('posts'))
    .where('bot', '=', bot)
    .where('status', '=', status)
    .where('createdAt', '>=', createdSince)
    .executeTakeFirstOrThrow();
  return posts;
}

export async function lastPostedAt({ db, bot }: Store): Promise<number | null> {
  const query = db.selectFrom('posts').select(({ fn }) => fn.max('postedAt').as('at'));
  return (await query.where('bot', '=', bot).executeTakeFirstOrThrow()).at;
}

export async function lastSuccessAt({ db, bot }: Store): Promise<number | undefined> {
  const query = db.selectFrom('runs').select('finishedAt').where('bot', '=', bot).where('outcome', '!=', 'failed');
  return (await query.orderBy('id', 'desc').limit(1).executeTakeFirst())?.finishedAt;
}

/** Which of these posts still have their picture. */
export async function picturedAmong({ db, bot }: Store, postIds: string[]): Promise<Set<string>> {
  if (postIds.length === 0) return new Set();
  const query = db.selectFrom('pictures').select('postId').where('bot', '=', bot).where('postId', 'in', postIds);
  return new Set((await query.execute()).map(({ postId }) => postId));
}
