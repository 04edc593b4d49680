import { CONVERSATION } from '../../store/conversation.ts';
import type { PostKey, StreamChanges } from '../../store/stream.ts';
import type { Sorted } from './sorter.ts';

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

export function addPost(batch: Batch, { did, rkey }: PostKey, seenAt: number, sorted: Sorted): void {
  batch.added.set(`${rkey} ${did}`, { did, rkey, seenAt, sorted });
}

export function removePost(batch: Batch, { did, rkey }: PostKey): void {
  const id = `${rkey} ${did}`;
  batch.added.delete(id);
  batch.removed.set(id, { did, rkey });
}

/** The bot's own links are not shares, and not conversation. */
export function changesIn(
  batch: Batch,
  { covered, ownDid }: { covered: Set<string>; ownDid: string | undefined },
): Omit<StreamChanges, 'cursor'> {
  const shares: StreamChanges['shares'] = [];
  const feedPosts: StreamChanges['feedPosts'] = [];
  for (const { did, rkey, seenAt, sorted } of batch.added.values()) {
    for (const feed of sorted.feeds) feedPosts.push({ did, rkey, seenAt, feed, key: null });
    if (did === ownDid) continue;
    for (const { key, url } of sorted.links) {
      shares.push({ did, rkey, seenAt, key, url });
      if (covered.has(key)) feedPosts.push({ did, rkey, seenAt, feed: CONVERSATION, key });
    }
  }
  return { shares, feedPosts, removed: [...batch.removed.values()], accounts: [...batch.accounts.values()] };
}
