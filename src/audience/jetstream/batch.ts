import { CONVERSATION } from '../../store/conversation.ts';
import type { PostKey, StreamChanges } from '../../store/stream.ts';
import type { StreamEvent } from './event.ts';
import type { Sorted, Sorter } from './sorter.ts';

/** What the events since the last save come to. Of several about one post or account, the last stands. */
export interface Batch {
  added: Map<string, PostKey & { seenAt: number; sorted: Sorted }>;
  removed: Map<string, PostKey>;
  accounts: Map<string, StreamChanges['accounts'][number]>;
}

export function emptyBatch(): Batch {
  return { added: new Map(), removed: new Map(), accounts: new Map() };
}

export function sizeOf({ added, removed, accounts }: Batch): number {
  return added.size + removed.size + accounts.size;
}

export function applyEvent(batch: Batch, event: StreamEvent, seenAt: number, sort: Sorter): void {
  if (event.kind === 'other') return;
  const { did } = event;
  if (event.kind === 'account') return void batch.accounts.set(did, { did, isActive: event.isActive, seenAt });
  const { rkey } = event;
  const id = `${rkey} ${did}`;
  if (event.kind !== 'create') {
    batch.added.delete(id);
    batch.removed.set(id, { did, rkey });
  }
  const sorted = event.kind !== 'delete' && sort(did, event.post, seenAt);
  if (sorted) batch.added.set(id, { did, rkey, seenAt, sorted });
}

/** The bot's own links are not shares, and not conversation. */
export function changesIn(
  batch: Batch,
  covered: Set<string> | undefined,
  ownDid: string | undefined,
): Omit<StreamChanges, 'cursor'> {
  const shares: StreamChanges['shares'] = [];
  const feedPosts: StreamChanges['feedPosts'] = [];
  for (const { did, rkey, seenAt, sorted } of batch.added.values()) {
    for (const feed of sorted.feeds) feedPosts.push({ did, rkey, seenAt, feed, key: null });
    if (did === ownDid) continue;
    for (const { key, url } of sorted.links) {
      shares.push({ did, rkey, seenAt, key, url });
      if (covered?.has(key)) feedPosts.push({ did, rkey, seenAt, feed: CONVERSATION, key });
    }
  }
  return { shares, feedPosts, removed: [...batch.removed.values()], accounts: [...batch.accounts.values()] };
}
