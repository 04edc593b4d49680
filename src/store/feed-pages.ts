import { sql } from 'kysely';
import { isByActiveAccount } from './shares.ts';
import type { Store } from './store.ts';
import type { PostKey } from './stream.ts';

export interface OwnPost {
  id: string;
  uri: string;
  topic: string | null;
  postedAt: number;
}

/** The news posts that are on the account now. */
function livePosts({ db, bot }: Store) {
  return db
    .selectFrom('posts')
    .select(['id', 'uri', 'topic', 'postedAt'])
    .where('bot', '=', bot)
    .where('status', '=', 'posted')
    .where('postedAt', 'is not', null)
    .where('url', 'is not', null)
    .where('uri', 'is not', null)
    .$narrowType<{ uri: string; postedAt: number }>();
}

/** Newest first. */
export function ownPostsPage(
  store: Store,
  { topic, after, limit }: { topic?: string; after?: Pick<OwnPost, 'postedAt' | 'id'>; limit: number },
): Promise<OwnPost[]> {
  let query = livePosts(store);
  if (topic !== undefined) query = query.where('topic', '=', topic);
  if (after) query = query.where(sql<boolean>`("postedAt", "id") < (${after.postedAt}, ${after.id})`);
  return query.orderBy('postedAt', 'desc').orderBy('id', 'desc').limit(limit).execute();
}

/** Those of these posts that are still on the account, by id. */
export async function ownPostsById({ db, bot }: Store, ids: string[]): Promise<Map<string, OwnPost>> {
  if (ids.length === 0) return new Map();
  // The status is tested here, because a planner without statistics would rather walk an index that starts with it.
  const query = db.selectFrom('posts').select(['id', 'uri', 'topic', 'postedAt', 'status']).where('bot', '=', bot);
  const found = new Map<string, OwnPost>();
  for (const { id, uri, topic, postedAt, status } of await query.where('id', 'in', ids).execute()) {
    if (status === 'posted' && uri !== null && postedAt !== null) found.set(id, { id, uri, topic, postedAt });
  }
  return found;
}

/** The URI of the latest post that is known to be the account's own. An imported one may be another account's. */
export async function latestOwnUri(store: Store): Promise<string | undefined> {
  const query = livePosts(store).where('origin', '!=', 'import').orderBy('postedAt', 'desc').limit(1);
  return (await query.executeTakeFirst())?.uri;
}

interface StreamPost extends PostKey {
  seenAt: number;
}

/** Other people's posts in a feed, newest first. */
export async function streamPostsPage(
  { db, bot }: Store,
  { feed, since, after, limit }: { feed: string; since: number; after?: StreamPost; limit: number },
): Promise<StreamPost[]> {
  const older = after ? sql`and ("seenAt", "rkey", "did") < (${after.seenAt}, ${after.rkey}, ${after.did})` : sql``;
  const page = sql<StreamPost>`select "seenAt", "rkey", "did" from "feedPosts"
    where "bot" = ${bot} and "feed" = ${feed} and "seenAt" >= ${since} ${older} and ${isByActiveAccount('feedPosts')}
    order by "seenAt" desc, "rkey" desc, "did" desc limit ${limit}`;
  return (await page.execute(db)).rows;
}
