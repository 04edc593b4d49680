import { sql } from 'kysely';
import { KEYS_PER_SCAN } from './shares.ts';
import { batches, type Store } from './store.ts';

/** The feed of other people's posts that link to what the bot has posted. */
export const CONVERSATION = 'conversation';

/** The link keys of the posts that went out since then and are still up. */
export async function coveredLinks({ db, bot }: Store, since: number): Promise<Set<string>> {
  const posts = db.selectFrom('posts').select('id').where('bot', '=', bot).where('status', '=', 'posted');
  const links = db.selectFrom('postLinks').select('key').where('bot', '=', bot);
  const rows = await links.where('postId', 'in', posts.where('postedAt', '>=', since)).execute();
  return new Set(rows.map(({ key }) => key));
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
