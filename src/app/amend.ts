import { composeEdited } from '../compose/post-text.ts';
import { isPaused } from '../cycle/publish/pace.ts';
import { LOCK_WAIT_MS, sendChosen } from '../cycle/publish.ts';
import type { Services } from '../cycle/services.ts';
import { OPERATOR } from '../cycle/write.ts';
import { type Decision, noSuchPost, refused } from '../publish/decision.ts';
import { DESTINATION_TITLES } from '../publish/destination.ts';
import { newPostId, saveDraft } from '../publish/outbox.ts';
import { otherAccountOf } from '../publish/retract.ts';
import { deliveriesOf } from '../store/deliveries.ts';
import { amendmentsOf, findPost, type Post, sparsePost, storedPicture } from '../store/posts.ts';
import { inTransaction, type Store } from '../store/store.ts';

// A published post is amended in one of two ways. Either is a post of its own in the outbox, so a kill loses nothing.

/** The fields that every new amendment starts with. */
type Fresh = Pick<Post, 'id' | 'status' | 'origin' | 'editor' | 'runId' | 'reason' | 'postedAt' | 'uri' | 'cid'>;

/** Replies to a published post with the operator's words. The reply has no link and no headline, so it is no story. */
export function correctPost(services: Services, id: string, text: string): Promise<Decision> {
  return amend(services, id, (original, earlier, fresh) => {
    const composed = composeEdited(text);
    if (composed.kind === 'refused') return composed.reason;
    const { kind: _, ...wording } = composed;
    const same = earlier.find((other) => other.correctsId && other.text === wording.text);
    if (same) return `The post ${id} already has this correction (${same.id}).`;
    return sparsePost({
      ...fresh,
      ...wording,
      createdAt: services.clock(),
      language: original.language,
      correctsId: id,
    });
  });
}

/**
 * Posts the same card with other words, and deletes the original once that has landed, so that a refusal leaves it up.
 * `text` is an edit of the original's.
 */
export function replacePost(services: Services, id: string, text: string): Promise<Decision> {
  return amend(services, id, (original, _earlier, fresh) => {
    const composed = composeEdited(text, original);
    if (composed.kind === 'refused') return composed.reason;
    const { kind: _, ...wording } = composed;
    if (wording.text === original.text) return `The post ${id} already has just this text.`;
    return { ...original, ...fresh, ...wording, replacesId: id };
  });
}

export function canAmend(post: Post): boolean {
  return whyNotAmendable(post) === undefined;
}

function whyNotAmendable({ id, status, reason, uri, correctsId }: Post): string | undefined {
  if (correctsId) return `${id} is itself a correction. Retract it, and correct the post ${correctsId} again.`;
  if (status === 'awaiting') return `The draft ${id} has not been posted. Edit it instead.`;
  if (status === 'queued') return `The post ${id} is still in the outbox. Wait until it is out, or retract it.`;
  if (status !== 'posted') return `The post ${id} is not on the account. ${reason ?? ''}`.trim();
  return uri === null ? `Skydesk knows only the link of ${id}, and no published post for it.` : undefined;
}

/** Queues an amendment and sends it. `draft` gets the earlier ones, and gives the new post or a reason to refuse. */
async function amend(
  services: Services,
  id: string,
  draft: (original: Post, earlier: Post[], fresh: Fresh) => Post | string,
): Promise<Decision> {
  const { store, clock } = services;
  const author = await otherAccountOf(services, (await findPost(store, id))?.uri ?? null);
  if (author) return refused(`The post ${id} is on the account ${author}, which is not the one logged in.`);
  const wasPaused = await isPaused(store, clock());
  const unsent = { reason: null, postedAt: null, uri: null, cid: null, runId: null };
  const fresh: Fresh = { id: await newPostId(), status: 'queued', origin: 'operator', editor: OPERATOR, ...unsent };

  const queued = await inTransaction(store, async (transaction): Promise<Decision> => {
    const original = await findPost(transaction, id);
    if (!original) return noSuchPost(id);
    const earlier = (await amendmentsOf(transaction, id)).filter(({ status }) => ['queued', 'posted'].includes(status));
    const replacement = earlier.find(({ replacesId }) => replacesId);
    const post =
      whyNotAmendable(original) ??
      (replacement && `The post ${id} is already being replaced by ${replacement.id}.`) ??
      draft(original, earlier, fresh);
    if (typeof post === 'string') return refused(post);
    const jpeg = (post.replacesId && (await storedPicture(transaction, id))) || null;
    // A replacement takes over the original's links only when it has landed.
    await saveDraft(transaction, { post, linkKeys: [], jpeg }, clock());
    return { kind: 'done', post };
  });
  if (queued.kind === 'refused') return queued;

  const decision = await sendChosen(services, queued.post, { wasPaused, lockWaitMs: LOCK_WAIT_MS });
  if (decision.kind === 'refused' || decision.post.status !== 'posted' || !decision.post.replacesId) return decision;
  return { ...decision, notice: await undeletedNotice(store, id) };
}

async function undeletedNotice(store: Store, id: string): Promise<string | undefined> {
  const left = (await deliveriesOf(store, id)).filter(({ state }) => state === 'sending');
  const places = left.map(({ destination }) => DESTINATION_TITLES[destination]).join(' and ');
  return places ? `The original may still be on ${places}. The next cycle tries again to delete it.` : undefined;
}
