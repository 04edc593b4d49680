import { sql } from 'kysely';
import { DAY_MS } from '../runtime/clock.ts';
import { KEYS_PER_SCAN } from './shares.ts';
import { batches, type Store } from './store.ts';

/** The feed of other people's posts that link to what the bot has posted. */
export const CONVERSATION = 'conversation';

/** For this long after the bot posts a story, other people's posts of it are conversation. */
export const COVERED_FOR_MS = 14 * DAY_MS;

/** The link keys of the stories that went out since then and are still up. */
export async function coveredLinks({ db, bot }: Store, since: number): Promise<Set<string>> {
  const posts = db.selectFrom('posts').select('id').where('bot', '=', bot).where('status', '=', 'posted');
  const keysIn = (table: 'postLinks' | 'storyLinks') =>
    db
      .selectFrom(table)
      .select('key')
      .where('bot', '=', bot)
      .where('postId', 'in', posts.where('postedAt', '>=', since));
  const rows = await keysIn('postLinks').union(keysIn('storyLinks')).execute();
  return new Set(rows.map(({ key }) => key));
}

export async function saveStoryLinks(
  { db, bot }: Store,
  links: { key: string; postId: string }[],
  now: number,
): Promise<void> {
  await db
    .deleteFrom('storyLinks')
    .where('bot', '=', bot)
    .where('seenAt', '<', now - COVERED_FOR_MS)
    .execute();
  for (const batch of batches(links)) {
    const rows = batch.map((link) => ({ ...link, bot, seenAt: now }));
    await db
      .insertInto('storyLinks')
      .values(rows)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** Brings in the posts that shared these links before the bot covered them. */
export async function openConversation({ db, bot }: Store, keys: string[]): Promise<void> {
  for (const batch of batches(keys, KEYS_PER_SCAN)) {
    const shares = db.selectFrom('shares').where('bot', '=', bot).where('key', 'in', batch);
    await db
      .insertInto('feedPosts')
      .columns(['bot', 'rkey', 'did', 'key', 'seenAt', 'feed'])
      .expression(shares.select(['bot', 'rkey', 'did', 'key', 'seenAt', sql.lit(CONVERSATION).as('feed')]))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

/** Removes the posts about any link but these. */
export async function narrowConversation({ db, bot }: Store, keys: Set<string>): Promise<void> {
  const listed = db.selectFrom('feedPosts').select('key').distinct().where('bot', '=', bot);
  const rows = await listed.where('feed', '=', CONVERSATION).execute();
  for (const batch of batches(rows.flatMap(({ key }) => (key === null || keys.has(key) ? [] : key)))) {
    const posts = db.deleteFrom('feedPosts').where('bot', '=', bot).where('feed', '=', CONVERSATION);
    await posts.where('key', 'in', batch).execute();
  }
}
