import { composeEdited, composeOwn, type EditedPost, type Wording } from '../compose/post-text.ts';
import { catchUpWithAccount } from '../cycle/catch-up.ts';
import type { Check, ReadReport } from '../cycle/check.ts';
import { type Cycle, prepareCycle } from '../cycle/context.ts';
import { type CycleLog, type Ending, nothingToPost, saveCycleLog } from '../cycle/cycle-log.ts';
import { checkLink, fetchLink, topicAndTone, typedLink } from '../cycle/operator-link.ts';
import { isPaused } from '../cycle/pace.ts';
import { LOCK_WAIT_MS, lockWithin, publish } from '../cycle/publish.ts';
import type { Services } from '../cycle/services.ts';
import { type Draft, writeDraft } from '../cycle/write.ts';
import { newPostId } from '../publish/outbox.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import { redactDeep } from '../runtime/secrets.ts';
import { findPost } from '../store/posts.ts';
import { checkStore } from './upkeep.ts';

// Posts a link that the operator has chosen: fetch -> check -> write -> publish, under the lock and through the outbox.
// The choice overrides the beat, the pace, approval and an earlier pause. `force` overrides a repeat too, and a page that
// is old, paid for or no article. Nothing overrides a wall, a listed domain, robots.txt or the private-address guard.

interface LinkOptions {
  /** The operator's words, in the place of the editor's and the template's. */
  text?: string;
  force?: boolean;
  /** How long to wait for a cycle that is under way. */
  lockWaitMs?: number;
}

/** A refusal has the outcome `nothing-to-post`. `canForce` says that `force` would overcome it. */
export type LinkLog = CycleLog & { canForce?: boolean };
type LinkEnding = Ending & { canForce?: boolean };

/** A post that is written but not stored, with what stands against it. It is plain data. */
export interface LinkPreview {
  draft: Draft;
  read: ReadReport;
  pageObjection?: string;
  repeat?: { reason: string; postId: string };
}

/** A bad link or text is an InputError. Any other fault is a report with the outcome `failed`. */
export async function postLink(
  services: Services,
  typed: string,
  { text, dryRun = false, ...options }: LinkOptions & { dryRun?: boolean } = {},
): Promise<LinkLog> {
  const link = typedLink(typed);
  const own = text === undefined ? undefined : accepted(composeOwn(text, services.settings));
  return underLock(services, { ...options, dryRun }, async (cycle) => {
    const reading = await fetchLink(cycle, link);
    if (reading.kind === 'unread') return nothingToPost(unreadReason(reading.reason));
    const { fetched, objection } = reading;
    if (objection && !options.force) return forceable(objection);
    const check = await checkLink(cycle, fetched);
    if (check.kind !== 'untold' && !options.force) return forceable(check.reason);
    return writeDraft(cycle, topicAndTone(cycle, fetched), fetched, quotedBy(check), own);
  });
}

/** The first of two steps, for an operator who wants to see the post before it goes. It takes no lock. */
export async function previewLink(
  services: Services,
  typed: string,
): Promise<{ kind: 'ready'; preview: LinkPreview } | { kind: 'refused'; reason: string }> {
  const link = typedLink(typed);
  const cycle = await prepareCycle(services, true);
  const reading = await fetchLink(cycle, link).finally(() => cycle.fetcher.close());
  if (reading.kind === 'unread') return { kind: 'refused', reason: services.redact(unreadReason(reading.reason)) };
  const { fetched, objection } = reading;
  const check = await checkLink(cycle, fetched);
  const draft = await writeDraft(cycle, topicAndTone(cycle, fetched), fetched, quotedBy(check));
  const { url, title, text } = fetched.article;
  const read = { ...fetched, article: { url, title, text } };
  const repeat = check.kind === 'untold' ? undefined : { reason: check.reason, postId: check.by.id };
  return { kind: 'ready', preview: { draft, read, pageObjection: objection, repeat } };
}

/** The second step. Posts may have gone out since the first, so it checks again. `text` is an edit of the preview's. */
export async function postPreviewed(
  services: Services,
  { draft, read, pageObjection }: LinkPreview,
  { text, ...options }: LinkOptions = {},
): Promise<LinkLog> {
  const edit = text === undefined || text === draft.post.text ? {} : accepted(composeEdited(text, draft.post));
  return underLock(services, { ...options, dryRun: false }, async (cycle) => {
    if (pageObjection && !options.force) return forceable(pageObjection);
    const check = await checkLink(cycle, read);
    if (check.kind !== 'untold' && !options.force) return forceable(check.reason);
    const [id, follows] = [await newPostId(), quotedBy(check)];
    const place = { id, storyId: follows?.storyId ?? id, quotesId: follows?.id ?? null };
    return { ...draft, post: { ...draft.post, ...edit, ...place, createdAt: cycle.clock(), runId: cycle.cycleLog.id } };
  });
}

type Drafting = (cycle: Cycle) => Promise<Draft | LinkEnding>;

async function underLock(
  services: Services,
  { dryRun, lockWaitMs = LOCK_WAIT_MS }: { dryRun: boolean; lockWaitMs?: number },
  drafting: Drafting,
): Promise<LinkLog> {
  const cycle = await prepareCycle(services, dryRun || services.destinations.length === 0);
  const { cycleLog, chain, store, clock, log } = cycle;
  const ending = await (cycle.dryRun ? rehearse(cycle, drafting) : perform(cycle, lockWaitMs, drafting))
    .catch((error: unknown): LinkEnding => {
      if (error instanceof InputError) throw error;
      return {
        outcome: 'failed',
        reason: cycle.signal.aborted ? 'It was stopped, or ran out of time.' : messageOf(error),
      };
    })
    .finally(() => cycle.fetcher.close().catch((error: unknown) => log.warn({}, messageOf(error))));

  const notices = [...cycleLog.notices, ...(chain?.notices ?? [])];
  const whole = { ...cycleLog, ...ending, calls: chain?.calls ?? [], notices, finishedAt: clock() };
  const concluded = redactDeep(whole, services.redact);
  // A refusal is no cycle of the bot's, and must not count for or against its health.
  if (concluded.post && !cycle.dryRun) {
    await saveCycleLog(store, concluded).catch((error: unknown) =>
      log.warn({}, `The report was not saved. ${messageOf(error)}`),
    );
  }
  return concluded;
}

async function rehearse(cycle: Cycle, drafting: Drafting): Promise<LinkEnding> {
  const draft = await drafting(cycle);
  return 'outcome' in draft ? draft : { outcome: 'dry-run', reason: draft.post.title, post: chosen(draft).post };
}

async function perform(cycle: Cycle, lockWaitMs: number, drafting: Drafting): Promise<LinkEnding> {
  const { store, cycleLog, clock } = cycle;
  const wasPaused = await isPaused(store, clock());
  const lock = await lockWithin(cycle, lockWaitMs);
  if (!lock) return { outcome: 'busy', reason: 'A cycle of this bot is running, so nothing was posted. Try again.' };
  try {
    await checkStore(cycle);
    const history = await catchUpWithAccount(cycle);
    if (history.kind === 'unread') return { outcome: 'failed', reason: history.reason };
    const draft = await drafting(cycle);
    if ('outcome' in draft) return draft;
    const ending = await publish(cycle, lock, chosen(draft), { wasPaused });
    if (wasPaused) cycleLog.notices.push('The bot is still paused.');
    return { ...ending, post: await findPost(store, draft.post.id) };
  } finally {
    await lock.release();
  }
}

function chosen(draft: Draft): Draft {
  return { ...draft, post: { ...draft.post, origin: 'operator', status: 'queued' } };
}

function quotedBy(check: Check) {
  return check.kind === 'untold' ? check.follows : null;
}

function accepted(composed: EditedPost): Wording {
  if (composed.kind === 'refused') throw new InputError(composed.reason);
  const { kind: _, ...wording } = composed;
  return wording;
}

function forceable(objection: string): LinkEnding {
  return { ...nothingToPost(`It was not posted: ${sentence(objection)}`), canForce: true };
}

function unreadReason(reason: string): string {
  return `It was not posted, since the link gave no article that the bot may share: ${sentence(reason)}`;
}

function sentence(reason: string): string {
  return reason.replace(/\.?$/, '.');
}
