import { setTimeout as sleep } from 'node:timers/promises';
import { expireDrafts } from '../publish/approval.ts';
import { type Decision, refused } from '../publish/decision.ts';
import type { DeliveryResult } from '../publish/delivery.ts';
import { flushOutbox, isStoryOut, saveDraft } from '../publish/outbox.ts';
import { MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { findPost, type Post, postsWithStatus } from '../store/posts.ts';
import type { Lock } from '../store/store.ts';
import type { Cycle } from './context.ts';
import { type Ending, noteSkips, nothingToPost } from './cycle-log.ts';
import { catchUpWithAccount } from './publish/catch-up.ts';
import { approvalMs, isPaused, postingObjection } from './publish/pace.ts';
import type { Services } from './services.ts';
import type { Draft } from './write.ts';

/** How long an operator's command waits for a running cycle to free the lock. Most cycles take less. */
export const LOCK_WAIT_MS: number = 20 * SECOND_MS;
const LOCK_POLL_MS = 250;

/** A post that the operator wants out now. If the bot was already paused when they asked, this post goes out anyway. */
interface ChosenPost {
  id: string;
  wasPaused: boolean;
}

/** Used when the account was not read. It holds back a draft that is approved just after the outbox was found empty. */
const NOT_READ = { kind: 'unread', reason: "The account's posts have yet to be read." } as const;

/** Sends what earlier cycles left in the outbox. If a story goes out or a post is stuck, the cycle ends there. */
export async function settleOutbox(cycle: Cycle, lock: Lock): Promise<Ending | undefined> {
  const { store, settings, clock } = cycle;
  await expireDrafts(store, clock() - approvalMs(settings));
  const deliveries = noteDeliveries(cycle, await flushQueued(cycle, lock));
  const out = deliveries.find(isStoryOut);
  if (out) return endingOf(out);
  const stuck = deliveries.find(({ result }) => result === 'retry');
  if (stuck) return endingOf(stuck);
  const [queued] = await postsWithStatus(store, 'queued');
  return queued && nothingToPost((await postingObjection(cycle)) ?? 'An earlier post is waiting in the outbox.');
}

/**
 * Flushes an outbox whose drafts have waited. The account may have moved on since they were written, so its posts are
 * read first, and count both for the pace and as repeats. The pace does not hold back what the operator has chosen.
 */
async function flushQueued(services: Services, lock: Lock, chosen?: ChosenPost): Promise<DeliveryResult[]> {
  const { store, clock } = services;
  const mayPost = async () => chosen !== undefined || (await postingObjection(services)) === undefined;
  const queued = await postsWithStatus(store, 'queued');
  const hasOperatorsOwn = queued.some(({ origin }) => origin === 'operator') && !(await isPaused(store, clock()));
  const isWorthReading = hasOperatorsOwn || (queued.length > 0 && (await mayPost()));
  const history = isWorthReading ? await catchUpWithAccount(services) : NOT_READ;
  const historyFault = history.kind === 'unread' ? history.reason : undefined;
  return flush(services, lock, { mayPost: await mayPost(), historyFault, chosen });
}

/**
 * Publish: the draft is saved before anything is sent, so that a kill at any instant leaves one post or none.
 * `byOperator` is given when the draft is the operator's choice.
 */
export async function publish(
  cycle: Cycle,
  lock: Lock,
  draft: Draft,
  byOperator?: Omit<ChosenPost, 'id'>,
): Promise<Ending> {
  const { id, status, title } = draft.post;
  await lock.assertHeld();
  await saveDraft(cycle.store, draft, cycle.clock());
  if (status === 'awaiting') return { outcome: 'awaiting-approval', reason: title, post: draft.post };
  const chosen = byOperator && { ...byOperator, id };
  const deliveries = noteDeliveries(cycle, await flush(cycle, lock, { mayPost: true, chosen }));
  // A draft that was approved during this cycle may have taken the turn.
  const delivery = deliveries.find(({ post }) => post.id === id) ?? (chosen ? undefined : deliveries.find(isStoryOut));
  if (delivery) return endingOf(delivery);
  const paused = (await isPaused(cycle.store, cycle.clock())) ? 'The bot is paused. ' : '';
  return nothingToPost(`${paused}The post is waiting in the outbox.`);
}

/**
 * Sends a queued post at once, whatever the pace: the operator is there to judge that.
 * While a cycle holds the lock or Bluesky is down, it comes back as `queued` and a later cycle sends it.
 */
export async function sendChosen(
  services: Services,
  queued: Post,
  { wasPaused, lockWaitMs }: { wasPaused: boolean; lockWaitMs: number },
): Promise<Decision> {
  const { store, clock } = services;
  const { id } = queued;
  const lock = await lockWithin(services, lockWaitMs);
  const deliveries = lock ? await flushQueued(services, lock, { id, wasPaused }).finally(() => lock.release()) : [];
  const post = (await findPost(store, id)) ?? queued;
  if (post.status === 'dropped') return refused(`The draft ${id} was dropped. ${post.reason}`);
  if (post.status !== 'queued') return { kind: 'done', post };
  const fault = deliveries.find((delivery) => delivery.post.id === id && delivery.destination === 'bluesky')?.reason;
  const sender = (await isPaused(store, clock())) ? 'The first cycle after the bot is resumed' : 'The next cycle';
  return {
    kind: 'done',
    post,
    notice: ['It could not go out just now.', fault, `${sender} sends it.`].filter(Boolean).join(' '),
  };
}

/** Undefined when another process still holds the bot's lock after that long. */
export async function lockWithin({ store, signal }: Services, waitMs: number): Promise<Lock | undefined> {
  for (let waitedMs = 0; ; waitedMs += LOCK_POLL_MS) {
    const lock = await store.engine.tryLock(store.bot);
    if (lock || waitedMs >= waitMs || signal.aborted) return lock;
    await sleep(LOCK_POLL_MS);
  }
}

/** Logs each delivery that did not go out. Gives only Bluesky's results, which alone decide how a cycle ends. */
function noteDeliveries(cycle: Cycle, deliveries: DeliveryResult[]): DeliveryResult[] {
  const missed = deliveries.filter(({ result }) => result !== 'sent' && result !== 'found');
  noteSkips(
    cycle.cycleLog,
    'publish',
    missed.map(({ post, destination, result, reason }) => ({
      url: post.url ?? '',
      title: post.title,
      reason: `${result === 'retry' ? 'not yet sent' : result} (${destination}): ${reason}`,
    })),
  );
  return deliveries.filter(({ destination }) => destination === 'bluesky');
}

function flush(
  services: Services,
  lock: Lock,
  { chosen, ...terms }: { mayPost: boolean; historyFault?: string; chosen?: ChosenPost },
): Promise<DeliveryResult[]> {
  const { store, settings, clock } = services;
  return flushOutbox({
    ...services,
    ...terms,
    lock,
    staleAfterMs: settings.staleDraftMinutes * MINUTE_MS,
    chosenId: chosen?.id,
    isPaused: async ({ id }) => !(id === chosen?.id && chosen.wasPaused) && (await isPaused(store, clock())),
  });
}

function endingOf({ post, result, reason }: DeliveryResult): Ending {
  if (result === 'sent' || result === 'found') return { outcome: 'posted', reason: post.title, post };
  const fate = result === 'retry' ? 'It stays in the outbox for the next cycle.' : 'It is set aside.';
  return { outcome: 'failed', reason: `“${post.title || post.text}” was not posted: ${reason} ${fate}` };
}
