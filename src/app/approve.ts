import { approvalMs, isPaused } from '../cycle/publish/pace.ts';
import { sendChosen } from '../cycle/publish.ts';
import type { Services } from '../cycle/services.ts';
import { forgetJudgements } from '../cycle/set-aside.ts';
import { approve, expireDrafts, restore } from '../publish/approval.ts';
import type { Decision } from '../publish/decision.ts';
import { type Post, postsWithStatus } from '../store/posts.ts';

/** The drafts that can still be approved, oldest first. */
export async function waitingDrafts({ store, settings, clock }: Services): Promise<Post[]> {
  await expireDrafts(store, clock() - approvalMs(settings));
  return postsWithStatus(store, 'awaiting');
}

/** Approves a draft and sends it at once. If it cannot go now, it comes back as `queued` and a later cycle sends it. */
export async function approveAndSend(services: Services, id: string, text?: string): Promise<Decision> {
  const { store, settings, clock } = services;
  const wasPaused = await isPaused(store, clock());
  const decision = await approve(store, id, { text, now: clock(), expiresAfterMs: approvalMs(settings) });
  return decision.kind === 'refused' ? decision : sendChosen(services, decision.post, { wasPaused, lockWaitMs: 0 });
}

/** Undoes a rejection. The draft waits again, or has expired if its time is up, which frees its story. */
export async function restoreDraft({ store, settings, clock }: Services, id: string): Promise<Decision> {
  const decision = await restore(store, id, clock() - approvalMs(settings));
  // Other reports of the story were set aside because of the rejection.
  if (decision.kind === 'done') await forgetJudgements(store);
  return decision;
}
