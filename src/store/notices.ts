import { createHash } from 'node:crypto';
import { DAY_MS } from '../runtime/clock.ts';
import { deleteNote, writeNote } from './notes.ts';
import type { Store } from './store.ts';

/** Something that is said only once, kept from when it is raised until the alert webhook has taken it. */
export interface Notice {
  message: string;
  raisedAt: number;
  /** The key of the note that records the trouble. The notice is true only while that note stands. */
  troubleNote?: string;
  /** Stands for the model settings that met the trouble. The notice is true only while they are in use. */
  settingsHash?: string;
}

const KEY_PREFIX = 'undelivered-notice:';
/** Without a webhook nothing is ever delivered, and notices must not pile up. */
const KEEP_MS = 30 * DAY_MS;

/** Each has a row of its own, because dry runs and evaluations raise notices without holding the lock. */
function keyOf({ message }: Notice): string {
  return KEY_PREFIX + createHash('sha256').update(message).digest('hex');
}

export function keepNotice(store: Store, notice: Notice): Promise<void> {
  return writeNote(store, keyOf(notice), notice, notice.raisedAt + KEEP_MS);
}

/** Oldest first. */
export async function undeliveredNotices({ db, bot }: Store, now: number): Promise<Notice[]> {
  const rows = await db
    .selectFrom('notes')
    .select('value')
    .where('bot', '=', bot)
    .where('key', 'like', `${KEY_PREFIX}%`)
    .where('expiresAt', '>', now)
    .orderBy('expiresAt')
    .execute();
  return rows.map(({ value }) => JSON.parse(value));
}

export function forgetNotice(store: Store, notice: Notice): Promise<void> {
  return deleteNote(store, keyOf(notice));
}
