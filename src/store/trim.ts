import { HOUR_MS } from '../runtime/clock.ts';
import type { Store } from './store.ts';

interface StreamBounds {
  sharesBefore: number;
  feedPostsBefore: number;
  /** For each table. The feeds get equal parts of theirs, so that a broad one cannot crowd out a narrow one. */
  maxRows: number;
}

interface Rows {
  table: 'shares' | 'feedPosts' | 'inactiveAccounts' | 'topicVotes';
  feed?: string;
}

/** Removes the rows seen before `before`, and the oldest of those beyond `maxRows`. */
export async function trim({ db, bot }: Store, { table, feed }: Rows, before: number, maxRows: number): Promise<void> {
  const all = db.selectFrom(table).select('seenAt').where('bot', '=', bot);
  const rows = feed === undefined ? all : all.where('feed', '=', feed);
  const surplus = await rows.orderBy('seenAt', 'desc').limit(1).offset(maxRows).executeTakeFirst();
  const oldest = surplus ? Math.max(before, surplus.seenAt + 1) : before;
  const old = db.deleteFrom(table).where('bot', '=', bot).where('seenAt', '<', oldest);
  await (feed === undefined ? old : old.where('feed', '=', feed)).execute();
}

export async function trimStream(store: Store, bounds: StreamBounds): Promise<void> {
  const { sharesBefore, feedPostsBefore, maxRows } = bounds;
  await trim(store, { table: 'shares' }, sharesBefore, maxRows);
  const feeds = await store.db.selectFrom('feedPosts').select('feed').distinct().where('bot', '=', store.bot).execute();
  for (const { feed } of feeds) {
    await trim(store, { table: 'feedPosts', feed }, feedPostsBefore, Math.floor(maxRows / feeds.length));
  }
  // An account is remembered for as long as any post that it made while active can be.
  await trim(store, { table: 'inactiveAccounts' }, Math.min(sharesBefore, feedPostsBefore), maxRows);
}

export interface Retention {
  shareWindowHours: number;
  feedKeepHours: number;
  jetstreamMaxRows: number;
}

export function boundsAt(now: number, retention: Retention): StreamBounds {
  return {
    sharesBefore: now - Math.round(retention.shareWindowHours * HOUR_MS),
    feedPostsBefore: now - Math.round(retention.feedKeepHours * HOUR_MS),
    maxRows: retention.jetstreamMaxRows,
  };
}
