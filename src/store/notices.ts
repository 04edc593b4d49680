import { createHash } from 'node:crypto';
import { DAY_MS } from '../runtime/clock.ts';
import { deleteNote, type Notice, readNotes, writeNote } from './notes.ts';
import type { Store } from './store.ts';

/** Without a webhook nothing is ever delivered, and notices must not pile up. */
const KEEP_MS = 30 * DAY_MS;

/** Each has a row of its own, because dry runs and evaluations raise notices without holding the lock. */
function keyOf({ message }: Notice) {
  return `undelivered-notice:${createHash('sha256').update(message).digest('hex')}` as const;
}

export function keepNotice(store: Store, notice: Notice): Promise<void> {
  return writeNote(store, keyOf(notice), notice, notice.raisedAt + KEEP_MS);
}

/** Oldest first. */
export function undeliveredNotices(store: Store, now: number): Promise<Notice[]> {
  return readNotes(store, 'undelivered-notice:', now);
}

export function forgetNotice(store: Store, notice: Notice): Promise<void> {
  return deleteNote(store, keyOf(notice));
}
