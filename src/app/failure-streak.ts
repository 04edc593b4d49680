import type { CycleLog } from '../cycle/cycle-log.ts';
import type { Services } from '../cycle/services.ts';
import { postingTimesSince } from '../store/history.ts';

/** The cycles that have failed since one last showed that the bot works. */
export interface FailureStreak {
  failures: number;
  /** The time and reason of the last of these failures, and the most steps that any of them had passed. */
  failed?: { at: number; reason: string; steps: number };
}

/** Reading the feeds, reading the account, selecting and writing. */
const ALL_STEPS = 4;

/** The one rule for when a bot is failing and when it has recovered, for the alerts and the health check alike. */
export async function streakAfter(
  { store, clock }: Pick<Services, 'store' | 'clock'>,
  { failures, failed }: FailureStreak,
  cycleLog: CycleLog,
): Promise<FailureStreak> {
  if (cycleLog.outcome === 'failed') {
    // A post from the outbox passed every step in an earlier cycle.
    const steps = cycleLog.skipped.some(({ stage }) => stage === 'publish') ? ALL_STEPS : stepsPassed(cycleLog);
    return {
      failures: failures + 1,
      failed: { at: clock(), reason: cycleLog.reason, steps: Math.max(steps, failed?.steps ?? 0) },
    };
  }
  // A cycle that ended before it reached the failing step is neither a failure nor a recovery.
  const hasRecovered =
    cycleLog.outcome === 'posted' ||
    stepsPassed(cycleLog) > (failed?.steps ?? 0) ||
    // An approved draft goes out between cycles.
    (failed !== undefined && (await postingTimesSince(store, failed.at)).length > 0);
  return hasRecovered ? { failures: 0, failed: undefined } : { failures, failed };
}

/** How far a cycle came: 0 when it tried nothing, as in quiet hours, and ALL_STEPS when it had a post to send. */
function stepsPassed({ feeds, funnel, selection }: CycleLog): number {
  const hasReadFeeds = feeds.read + feeds.unchanged > 0;
  // Stories are grouped only once the account's posts have been read.
  const hasReadAccount = funnel.stories > 0;
  return [hasReadFeeds, hasReadAccount, selection !== undefined, funnel.written > 0].lastIndexOf(true) + 1;
}
