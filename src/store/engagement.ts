import { batches, type Store } from './store.ts';
import type { Tables } from './tables.ts';

export type Engagement = Omit<Tables['engagement'], 'bot'>;

export interface RatedPost extends Pick<Engagement, 'likes' | 'reposts'> {
  topic: string;
  tone: string | null;
}

/** Posts made since `since` whose counts were never read, or last read before they were `settledMs` old. Newest first. */
export function unsettledPosts(
  { db, bot }: Store,
  { since, settledMs }: { since: number; settledMs: number },
): Promise<{ id: string; uri: string }[]> {
  return db
    .selectFrom('posts')
    .leftJoin('engagement', (join) => join.onRef('engagement.bot', '=', 'posts.bot').onRef('postId', '=', 'id'))
    .select(['id', 'uri'])
    .where('posts.bot', '=', bot)
    .where('status', '=', 'posted')
    .where('postedAt', '>=', since)
    .where('uri', 'like', 'at://%')
    .where((is) => is.or([is('readAt', 'is', null), is('readAt', '<', is('postedAt', '+', settledMs))]))
    .orderBy('postedAt', 'desc')
    .$narrowType<{ uri: string }>()
    .execute();
}

export async function saveEngagement({ db, bot }: Store, counts: Engagement[]): Promise<void> {
  for (const batch of batches(counts)) {
    await db
      .insertInto('engagement')
      .values(batch.map((row) => ({ ...row, bot })))
      .onConflict((conflict) =>
        conflict.columns(['bot', 'postId']).doUpdateSet(({ ref }) => ({
          likes: ref('excluded.likes'),
          reposts: ref('excluded.reposts'),
          replies: ref('excluded.replies'),
          quotes: ref('excluded.quotes'),
          readAt: ref('excluded.readAt'),
        })),
      )
      .execute();
  }
}

/** By post id. Posts whose counts were never read are left out. */
export async function engagementOf({ db, bot }: Store, postIds: string[]): Promise<Map<string, Engagement>> {
  const found = new Map<string, Engagement>();
  for (const batch of batches(postIds)) {
    const query = db.selectFrom('engagement').selectAll().where('bot', '=', bot).where('postId', 'in', batch);
    for (const { bot: _bot, ...row } of await query.execute()) found.set(row.postId, row);
  }
  return found;
}

/** Posts with a topic, made since `since`, that were at least `minAgeMs` old when their counts were last read. */
export function ratedPosts(
  { db, bot }: Store,
  { since, minAgeMs }: { since: number; minAgeMs: number },
): Promise<RatedPost[]> {
  return db
    .selectFrom('posts')
    .innerJoin('engagement', (join) => join.onRef('engagement.bot', '=', 'posts.bot').onRef('postId', '=', 'id'))
    .select(['topic', 'tone', 'likes', 'reposts'])
    .where('posts.bot', '=', bot)
    .where('status', '=', 'posted')
    .where('postedAt', '>=', since)
    .where('topic', 'is not', null)
    .where((is) => is('readAt', '>=', is('postedAt', '+', minAgeMs)))
    .$narrowType<{ topic: string }>()
    .execute();
}

export async function saveFollowers({ db, bot }: Store, day: string, followers: number): Promise<void> {
  await db
    .insertInto('followers')
    .values({ bot, day, followers })
    .onConflict((conflict) => conflict.columns(['bot', 'day']).doUpdateSet({ followers }))
    .execute();
}

/** The follower count on each day from `fromDay` (YYYY-MM-DD) on that has one. Oldest first. */
export function followerHistory({ db, bot }: Store, fromDay: string): Promise<{ day: string; followers: number }[]> {
  const query = db.selectFrom('followers').select(['day', 'followers']).where('bot', '=', bot);
  return query.where('day', '>=', fromDay).orderBy('day').execute();
}
