import { DAY_MS } from '../runtime/clock.ts';
import type { Store } from './store.ts';

/** Enough for the desk to show the latest posts with their pictures. */
const KEPT_PICTURES = 50;
/** An expired set-aside still tells a second failure from a first. */
const KEEP_EXPIRED_SET_ASIDES_MS = DAY_MS;

/** Removes what has served its purpose. Posts and their links are kept for good. */
export async function pruneRecords({ db, bot }: Store, now: number, cycleLogsBefore: number): Promise<void> {
  await db.deleteFrom('runs').where('bot', '=', bot).where('startedAt', '<', cycleLogsBefore).execute();
  await db.deleteFrom('notes').where('bot', '=', bot).where('expiresAt', '<', now).execute();
  await db
    .deleteFrom('setAsides')
    .where('bot', '=', bot)
    .where('expiresAt', '<', now - KEEP_EXPIRED_SET_ASIDES_MS)
    .execute();

  const postIds = db.selectFrom('posts').select('id').where('bot', '=', bot);
  await db
    .deleteFrom('pictures')
    .where('bot', '=', bot)
    .where('postId', 'not in', postIds.orderBy('createdAt', 'desc').limit(KEPT_PICTURES))
    .where('postId', 'not in', postIds.where('status', 'in', ['awaiting', 'queued']))
    .execute();
}
