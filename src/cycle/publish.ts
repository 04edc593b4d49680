import { expireDrafts } from '../publish/approval.ts';
import { type Delivery, flushOutbox, saveDraft } from '../publish/outbox.ts';
import { MINUTE_MS } from '../runtime/clock.ts';
import { postsWithStatus } from '../store/posts.ts';
import type { Lock } from '../store/store.ts';
import { catchUpWithAccount } from './catch-up.ts';
import type { Cycle } from './context.ts';
import { approvalMs, isPaused, postingObjection } from './pace.ts';
import { type Ending, noteSkips, nothingToPost } from './report.ts';
import type { Services } from './services.ts';
import type { Draft } from './write.ts';

/** Holds back a draft that is approved in the instant after the outbox was found empty. */
const NOT_READ = { kind: 'unread', reason: "The account's posts have yet to be read." } as const;

/** Finishes what earlier cycles left. A post that goes out, or still cannot, is this cycle's whole work. */
export async function settleOutbox(cycle: Cycle, lock: Lock): Promise<Ending | undefined> {
  const { store, settings, clock } = cycle;
  await expireDrafts(store, clock() - approvalMs(settings));
  const deliveries = reported(cycle, await flushQueued(cycle, lock, { objection: postingObjection }));
  const out = deliveries.find(({ result }) => result === 'sent' || result === 'found');
  if (out) return endingOf(out);
  const stuck = deliveries.find(({ result }) => result === 'retry');
  if (stuck) return endingOf(stuck);
  const [queued] = await postsWithStatus(store, 'queued');
  return queued && nothingToPost((await postingObjection(cycle)) ?? 'An earlier post is waiting in the outbox.');
}

/**
 * Flushes an outbox whose drafts have waited. The account may have moved on since they were written, so its posts are
 * read first, and count both for the objection and as repeats. `despitePause` is the id of a post that a pause lets by.
 */
export async function flushQueued(
  services: Services,
  lock: Lock,
  {
    objection,
    despitePause,
  }: { objection?: (services: Services) => Promise<string | undefined>; despitePause?: string },
): Promise<Delivery[]> {
  const mayPost = async () => (await objection?.(services)) === undefined;
  const isWorthReading = (await postsWithStatus(services.store, 'queued')).length > 0 && (await mayPost());
  const history = isWorthReading ? await catchUpWithAccount(services) : NOT_READ;
  const historyFault = history.kind === 'unread' ? history.reason : undefined;
  return flush(services, lock, { mayPost: await mayPost(), historyFault, despitePause });
}

/** Publish: the draft is saved before anything is sent, so that a kill at any instant leaves one post or none. */
export async function publish(cycle: Cycle, lock: Lock, draft: Draft): Promise<Ending> {
  await lock.assertHeld();
  await saveDraft(cycle.store, draft, cycle.clock());
  if (draft.post.status === 'awaiting')
    return { outcome: 'awaiting-approval', reason: draft.post.title, post: draft.post };
  const [delivery] = reported(cycle, await flush(cycle, lock, { mayPost: true }));
  if (delivery) return endingOf(delivery);
  const paused = (await isPaused(cycle.store, cycle.clock())) ? 'The bot is paused. ' : '';
  return nothingToPost(`${paused}The post is waiting in the outbox.`);
}

/** Reports every delivery, and gives Bluesky's: the others never decide how a cycle ends. */
function reported(cycle: Cycle, deliveries: Delivery[]): Delivery[] {
  const missed = deliveries.filter(({ result }) => result !== 'sent' && result !== 'found');
  noteSkips(
    cycle.report,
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
  { despitePause, ...terms }: { mayPost: boolean; historyFault?: string; despitePause?: string },
): Promise<Delivery[]> {
  const { store, settings, clock } = services;
  return flushOutbox({
    ...services,
    ...terms,
    lock,
    staleAfterMs: settings.staleDraftMinutes * MINUTE_MS,
    isPaused: async ({ id }) => id !== despitePause && (await isPaused(store, clock())),
  });
}

function endingOf({ post, result, reason }: Delivery): Ending {
  if (result === 'sent' || result === 'found') return { outcome: 'posted', reason: post.title, post };
  const fate = result === 'retry' ? 'It stays in the outbox for the next cycle.' : 'It is set aside.';
  return { outcome: 'failed', reason: `“${post.title}” was not posted: ${reason} ${fate}` };
}
