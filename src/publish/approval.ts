import { composeEdited } from '../compose/post-text.ts';
import { addDelivery } from '../store/deliveries.ts';
import { changePost, findPost, type Post, postsWithStatus } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';
import type { PostStatus } from '../store/tables.ts';
import { type Decision, done, noSuchPost, refused } from './decision.ts';

const EXPIRED = 'It was not approved in time.';

const WHY_NOT_WAITING: Record<PostStatus, string> = {
  awaiting: 'was changed by someone else just now',
  rejected: 'was rejected',
  expired: 'has expired',
  queued: 'is already approved',
  failed: 'was refused by Bluesky',
  dropped: 'was dropped unsent',
  posted: 'is already posted',
  retracted: 'was retracted',
};

/** Queues a draft, with the operator's `text` if given. It goes stale counting from `now`. */
export function approve(
  store: Store,
  id: string,
  { text, now, expiresAfterMs }: { text?: string; now: number; expiresAfterMs: number },
): Promise<Decision> {
  return inTransaction(store, async (transaction) => {
    const post = await findPost(transaction, id);
    if (!post) return noSuchPost(id);
    if (post.status !== 'awaiting') return notWaiting(transaction, id);
    if (post.createdAt < now - expiresAfterMs) {
      await changeDraft(transaction, id, { status: 'expired', reason: EXPIRED });
      return notWaiting(transaction, id);
    }
    const edit = text === undefined || text === post.text ? { change: {} } : edited(post, text);
    if ('reason' in edit) return refused(edit.reason);
    const decision = await changeDraft(transaction, id, { ...edit.change, status: 'queued' });
    if (decision.kind === 'done') await addDelivery(transaction, { postId: id, destination: 'bluesky' }, now);
    return decision;
  });
}

export function editDraft(store: Store, id: string, text: string): Promise<Decision> {
  return inTransaction(store, async (transaction) => {
    const post = await findPost(transaction, id);
    if (!post) return noSuchPost(id);
    const edit = edited(post, text);
    return 'reason' in edit ? refused(edit.reason) : changeDraft(transaction, id, edit.change);
  });
}

export function reject(store: Store, id: string, reason = 'The operator rejected it.'): Promise<Decision> {
  return changeDraft(store, id, { status: 'rejected', reason });
}

/** Leaves a draft as if it had never been rejected: waiting, or expired if it was written before `expiredBefore`. */
export function restore(store: Store, id: string, expiredBefore: number): Promise<Decision> {
  return inTransaction(store, async (transaction) => {
    const post = await findPost(transaction, id);
    if (!post) return noSuchPost(id);
    if (post.status !== 'rejected') {
      const standing = post.status === 'awaiting' ? 'awaits approval' : WHY_NOT_WAITING[post.status];
      return refused(`There is no rejection to undo: the draft ${id} ${standing}.`);
    }
    if (post.forgottenAt !== null) return refused(`The draft ${id} was forgotten, so its story is free already.`);
    const isLate = post.createdAt < expiredBefore;
    const change = isLate
      ? ({ status: 'expired', reason: EXPIRED } as const)
      : ({ status: 'awaiting', reason: null } as const);
    await changePost(transaction, id, ['rejected'], change);
    const notice = isLate
      ? 'Its time for approval is up, but its story may now be drafted or posted again.'
      : undefined;
    return { kind: 'done', post: { ...post, ...change }, notice };
  });
}

/** Expires the drafts written before `before` that still wait, and returns them. */
export async function expireDrafts(store: Store, before: number): Promise<Post[]> {
  const expired: Post[] = [];
  for (const { id, createdAt } of await postsWithStatus(store, 'awaiting')) {
    if (createdAt >= before) break;
    const decision = await changeDraft(store, id, { status: 'expired', reason: EXPIRED });
    if (decision.kind === 'done') expired.push(decision.post);
  }
  return expired;
}

function edited(draft: Post, wholeText: string): { change: Partial<Post> } | { reason: string } {
  const composed = composeEdited(wholeText, draft);
  if (composed.kind === 'refused') return composed;
  const { text, facets, summary, tag } = composed;
  return { change: { text, facets, summary, tag } };
}

async function changeDraft(store: Store, id: string, change: Partial<Post>): Promise<Decision> {
  return (await changePost(store, id, ['awaiting'], change)) ? done(store, id) : notWaiting(store, id);
}

async function notWaiting(store: Store, id: string): Promise<Decision> {
  const post = await findPost(store, id);
  return post ? refused(`The draft ${id} ${WHY_NOT_WAITING[post.status]}.`) : noSuchPost(id);
}
