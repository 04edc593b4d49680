import { amendmentsOf, findPost, type LinkedPost, type Post, toPost } from './posts.ts';
import { batches, inTransaction, type Store } from './store.ts';
import type { PostStatus } from './tables.ts';

/** More than a year at the usual pace would be, and few enough to compare against in a moment. */
const MAX_COMPARED_POSTS = 20_000;

/**
 * The posts that have a text to compare and are not forgotten, newest first. Of a post and its replacement only one is
 * given: the replacement, once it has landed.
 */
export async function postsSince({ db, bot }: Store, since: number, statuses: PostStatus[]): Promise<Post[]> {
  const rows = await db
    .selectFrom('posts')
    .selectAll()
    .where('bot', '=', bot)
    .where('createdAt', '>=', since)
    .where('forgottenAt', 'is', null)
    .where('title', '!=', '')
    .orderBy('createdAt', 'desc')
    .limit(MAX_COMPARED_POSTS)
    .execute();
  const standing = rows.filter(({ replacesId, postedAt }) => replacesId === null || postedAt !== null);
  const replaced = new Set(standing.map(({ replacesId }) => replacesId));
  return standing.filter(({ id, status }) => statuses.includes(status) && !replaced.has(id)).map(toPost);
}

/** The latest post of each of these links, however long ago, by link key. */
export async function postsByLink(
  { db, bot }: Store,
  keys: string[],
  statuses: PostStatus[],
): Promise<Map<string, Post>> {
  const found = new Map<string, Post>();
  for (const batch of batches(keys)) {
    // Two steps, because a planner without statistics may answer a join by walking every post.
    const links = await db
      .selectFrom('postLinks')
      .selectAll()
      .where('bot', '=', bot)
      .where('key', 'in', batch)
      .execute();
    const posts = await postsById(
      { db, bot },
      links.map(({ postId }) => postId),
    );
    for (const { key, postId } of links) {
      const post = posts.get(postId);
      const isLatest = post && post.createdAt >= (found.get(key)?.createdAt ?? post.createdAt);
      if (isLatest && statuses.includes(post.status)) found.set(key, post);
    }
  }
  return found;
}

async function postsById({ db, bot }: Pick<Store, 'db' | 'bot'>, ids: string[]): Promise<Map<string, Post>> {
  if (ids.length === 0) return new Map();
  const rows = await db.selectFrom('posts').selectAll().where('bot', '=', bot).where('id', 'in', ids).execute();
  return new Map(rows.map((row) => [row.id, toPost(row)]));
}

/** When each news post since then went out, newest first. A remark, a correction or a replacement is not news. */
export async function postingTimesSince({ db, bot }: Store, since: number): Promise<number[]> {
  const rows = await db
    .selectFrom('posts')
    .select('postedAt')
    .where('bot', '=', bot)
    .where('postedAt', '>=', since)
    .where('url', 'is not', null)
    .where('replacesId', 'is', null)
    .orderBy('postedAt', 'desc')
    .execute();
  return rows.flatMap(({ postedAt }) => postedAt ?? []);
}

export async function countUpdates({ db, bot }: Store, storyId: string, statuses: PostStatus[]): Promise<number> {
  const rows = await db
    .selectFrom('posts')
    .select(['id', 'status'])
    .where('bot', '=', bot)
    .where('storyId', '=', storyId)
    .where('replacesId', 'is', null)
    .execute();
  return rows.filter(({ id, status }) => id !== storyId && statuses.includes(status)).length;
}

export async function withLinkKeys({ db, bot }: Store, posts: Post[]): Promise<LinkedPost[]> {
  const linked = new Map(posts.map((post): [string, LinkedPost] => [post.id, { post, linkKeys: [] }]));
  for (const ids of batches([...linked.keys()])) {
    const query = db.selectFrom('postLinks').selectAll().where('bot', '=', bot).where('postId', 'in', ids);
    for (const { key, postId } of await query.execute()) linked.get(postId)?.linkKeys.push(key);
  }
  return [...linked.values()];
}

/**
 * Lets a post's story be posted again, and so forgets with it the posts that it replaced or was replaced by.
 * The rows stay, or they would be learnt anew from the account.
 */
export function forgetPost(store: Store, id: string, now: number): Promise<void> {
  return inTransaction(store, async (transaction) => {
    const { db, bot } = transaction;
    const versions = new Set([id]);
    for (const version of versions) {
      const earlier = (await findPost(transaction, version))?.replacesId;
      if (earlier) versions.add(earlier);
      for (const later of await amendmentsOf(transaction, version)) if (later.replacesId) versions.add(later.id);
    }
    const ids = [...versions];
    await db.deleteFrom('postLinks').where('bot', '=', bot).where('postId', 'in', ids).execute();
    await db.updateTable('posts').set({ forgottenAt: now }).where('bot', '=', bot).where('id', 'in', ids).execute();
  });
}
