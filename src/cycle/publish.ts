import { expireDrafts } from '../publish/approval.ts';
import { syncHistory } from '../publish/bluesky/sync.ts';
import { type Delivery, flushOutbox, saveDraft } from '../publish/outbox.ts';
import { HOUR_MS, MINUTE_MS } from '../runtime/clock.ts';
import { postsWithStatus } from '../store/posts.ts';
import type { Lock } from '../store/store.ts';
import type { Cycle } from './context.ts';
import { postingObjection } from './pace.ts';
import { type Ending, noteSkips, nothingToPost } from './report.ts';
import type { Services } from './services.ts';
import type { Draft } from './write.ts';

/** Finishes what earlier cycles left. A post that goes out, or still cannot, is this cycle's whole work. */
export async function settleOutbox(cycle: Cycle, lock: Lock): Promise<Ending | undefined> {
  const { store, settings, clock } = cycle;
  await expireDrafts(store, clock() - Math.round(settings.approvalHours * HOUR_MS));
  const objection = await postingObjection(cycle);
  const deliveries = await deliver(cycle, lock, objection === undefined);
  const out = deliveries.find(({ result }) => result === 'sent' || result === 'found');
  if (out) return endingOf(out);
  const stuck = deliveries.find(({ result }) => result === 'retry');
  if (stuck) return endingOf(stuck);
  const [queued] = await postsWithStatus(store, 'queued');
  return queued && nothingToPost(objection ?? 'An earlier post is waiting in the outbox.');
}

/** Learns of posts that the store lacks, and tells whether there were any. Nothing is posted unless this succeeds. */
export async function catchUpWithAccount({ account, store, clock, log }: Cycle): Promise<boolean> {
  if (!account) return false;
  const { added } = await syncHistory({ account, store, clock });
  if (added > 0) log.info({ stage: 'group', added }, `Learnt of ${added} earlier posts from the account`);
  return added > 0;
}

/** Publish: the draft is saved before anything is sent, so that a kill at any instant leaves one post or none. */
export async function publish(cycle: Cycle, lock: Lock, draft: Draft): Promise<Ending> {
  await lock.assertHeld();
  await saveDraft(cycle.store, draft, cycle.clock());
  if (draft.post.status === 'awaiting')
    return { outcome: 'awaiting-approval', reason: draft.post.title, post: draft.post };
  const [delivery] = await deliver(cycle, lock, true);
  return delivery ? endingOf(delivery) : nothingToPost('The post is waiting in the outbox.');
}

/** Flushes the outbox, reports every delivery, and gives Bluesky's: the others never decide how a cycle ends. */
async function deliver(cycle: Cycle, lock: Lock, mayPost: boolean): Promise<Delivery[]> {
  const deliveries = await flush(cycle, lock, mayPost);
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

export function flush(services: Services, lock: Lock, mayPost: boolean): Promise<Delivery[]> {
  return flushOutbox({ ...services, lock, mayPost, staleAfterMs: services.settings.staleDraftMinutes * MINUTE_MS });
}

function endingOf({ post, result, reason }: Delivery): Ending {
  if (result === 'sent' || result === 'found') return { outcome: 'posted', reason: post.title, post };
  const fate = result === 'retry' ? 'It stays in the outbox for the next cycle.' : 'It is set aside.';
  return { outcome: 'failed', reason: `“${post.title}” was not posted: ${reason} ${fate}` };
}
