import { approve, expireDrafts } from '../publish/approval.ts';
import { type Decision, refused } from '../publish/decision.ts';
import { findPost, type Post, postsWithStatus } from '../store/posts.ts';
import { approvalMs, isPaused } from './pace.ts';
import { flushQueued } from './publish.ts';
import type { Services } from './services.ts';

/** The drafts that can still be approved, oldest first. */
export async function waitingDrafts({ store, settings, clock }: Services): Promise<Post[]> {
  await expireDrafts(store, clock() - approvalMs(settings));
  return postsWithStatus(store, 'awaiting');
}

/**
 * Approves a draft and sends it at once, whatever the pace: the operator is there to judge that.
 * While a cycle holds the lock or Bluesky is down, the post comes back as `queued` and a later cycle sends it.
 */
export async function approveAndSend(services: Services, id: string, text?: string): Promise<Decision> {
  const { store, settings, clock } = services;
  // An approval overrules a pause that came before it, for this post alone.
  const wasPaused = await isPaused(store, clock());
  const decision = await approve(store, id, { text, now: clock(), expiresAfterMs: approvalMs(settings) });
  if (decision.kind === 'refused') return decision;
  const lock = await store.engine.tryLock(store.bot);
  if (!lock) return decision;
  try {
    await flushQueued(services, lock, { despitePause: wasPaused ? id : undefined });
  } finally {
    await lock.release();
  }
  const post = (await findPost(store, id)) ?? decision.post;
  return post.status === 'dropped' ? refused(`The draft ${id} was dropped. ${post.reason}`) : { kind: 'done', post };
}
