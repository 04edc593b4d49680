import { hasBeat } from '../editor/beat/beat.ts';
import { UnwritableError } from '../editor/create.ts';
import { knownToBeBlocked } from '../editor/model/blocked-text.ts';
import type { Lock } from '../store/store.ts';
import { checkReport } from './check.ts';
import { collectReports } from './collect.ts';
import type { Cycle } from './context.ts';
import { type Ending, noteSkips, nothingToPost } from './cycle-log.ts';
import { type Fetched, fetchReport } from './fetch.ts';
import { catchUpWithAccount } from './publish/catch-up.ts';
import { reasonToWait } from './publish/pace.ts';
import { publish, settleOutbox } from './publish.ts';
import { isPageExcluded } from './select/beat.ts';
import { type Chosen, selectDevelopments } from './select.ts';
import { isStillDeclined, rememberDeclined, setAside } from './set-aside.ts';
import { type Tracking, trackStories } from './track.ts';
import { type Draft, writeDraft } from './write.ts';

/**
 * collect -> track -> select -> fetch -> check -> write -> publish.
 * Only the holder of the lock may touch the account. A dry run has no lock, and skips the steps that need one.
 */
export async function runStages(cycle: Cycle, lock: Lock | undefined): Promise<Ending> {
  const outboxOrPace = lock && ((await settleOutbox(cycle, lock)) ?? (await reasonToWait(cycle)));
  if (outboxOrPace) return outboxOrPace;

  const collection = await collectReports(cycle);
  if (collection.open.size === 0)
    return withoutNews(cycle, 'The feeds offer nothing that is fresh and passes the filters.');
  if (await isStillDeclined(cycle, collection.open)) return withoutNews(cycle, 'Nothing is new since the last cycle.');

  const objection = lock && (await objectionFromAccount(cycle));
  if (objection) return objection;

  const tracking = await trackStories(cycle, collection);
  const chosen = await selectDevelopments(cycle, tracking);
  await noteBlockedCandidates(cycle);
  if (chosen.length === 0) {
    await rememberDeclined(cycle, collection.open);
    return withoutNews(cycle, reasonForSilence(cycle));
  }

  const draft = await draftFirstPossible(cycle, tracking, chosen);
  if (!draft)
    return nothingToPost('Each chosen story was unreadable, behind a wall, a repeat, or could not be written up.');
  return lock ? publish(cycle, lock, draft) : { outcome: 'dry-run', reason: draft.post.title, post: draft.post };
}

/** Reads the account's own posts. One that the store lacked may be so recent that the pace allows no post after all. */
async function objectionFromAccount(cycle: Cycle): Promise<Ending | undefined> {
  const history = await catchUpWithAccount(cycle);
  cycle.signal.throwIfAborted();
  if (history.kind === 'unread') return { outcome: 'failed', reason: history.reason };
  return history.added > 0 ? reasonToWait(cycle) : undefined;
}

async function draftFirstPossible(cycle: Cycle, tracking: Tracking, chosen: Chosen[]): Promise<Draft | undefined> {
  for (const development of chosen) {
    const fetched = await fetchReport(cycle, development);
    if (!fetched || (await isPageExcluded(cycle, fetched))) continue;
    const check = await checkReport(cycle, tracking, fetched);
    if (check.kind !== 'untold') continue;
    try {
      return await writeDraft(cycle, development, fetched, check.follows);
    } catch (error) {
      if (!(error instanceof UnwritableError)) throw error;
      await passOverUnwritten(cycle, fetched, error.message);
    }
  }
  return undefined;
}

async function passOverUnwritten(cycle: Cycle, { source: { url, title, key } }: Fetched, reason: string) {
  noteSkips(cycle.cycleLog, 'write', [{ url, title, reason }]);
  cycle.log.warn({ stage: 'write', url }, `Passed over “${title}”. ${reason}`);
  await setAside(cycle, [key], reason);
}

/** Without this, the cycle's log would say that the editor saw these stories and did not choose them. */
async function noteBlockedCandidates({ chain, cycleLog }: Cycle): Promise<void> {
  const blocked = cycleLog.selection?.question.candidates.filter(await knownToBeBlocked(chain)) ?? [];
  const reason = "the models' content filter blocks its story's headline or summary";
  const skips = blocked.flatMap(({ id, title }) =>
    (cycleLog.shortlist[id] ?? []).map((url) => ({ url, title, reason })),
  );
  noteSkips(cycleLog, 'select', skips);
}

function reasonForSilence({ settings, cycleLog }: Cycle): string {
  if (hasBeat(settings)) return 'Nothing on the beat is new and worth posting.';
  if (cycleLog.funnel.shortlisted > 0) return 'No story is worth posting now.';
  return `Every story is already covered${settings.exclude.length > 0 ? ' or excluded' : ''}.`;
}

/** Ends a cycle that has nothing to post. That counts as a failure if no feed could be read. */
function withoutNews({ cycleLog: { feeds } }: Cycle, reason: string): Ending {
  if (feeds.read + feeds.unchanged > 0) return nothingToPost(reason);
  return { outcome: 'failed', reason: 'No feed could be read. Run `skydesk doctor` to see why.' };
}
