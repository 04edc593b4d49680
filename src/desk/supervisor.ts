import { sendAlerts } from '../app/alerts.ts';
import { type FailureStreak, streakAfter } from '../app/failure-streak.ts';
import { readCycleLog, saveCycleLog, startCycleLog } from '../cycle/cycle-log.ts';
import type { Services } from '../cycle/services.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { listRuns } from '../store/runs.ts';

/** How long a cycle may take to wind up, past its own time limit. */
export const OVERTIME_MS = 60 * SECOND_MS;

/** How cycles have gone since this process started. */
interface Pulse {
  isRunning: boolean;
  failuresInARow: number;
  /** How many have ended with each outcome. */
  outcomes: ReadonlyMap<string, number>;
  /** By when another cycle's log should be in the store. Undefined without a schedule. */
  overdueAt: number | undefined;
}

export interface Supervisor {
  /** Starts a cycle and tells true, unless one is running already or the services are stopping. */
  trigger(): boolean;
  pulse(): Pulse;
  nextAt(): number | undefined;
  /** Says that the schedule has changed, so that cycles are no longer expected by the old one. */
  rescheduled(): void;
  /** Settles once no cycle is running. */
  idle(): Promise<void>;
}

interface Plan {
  /** Runs one cycle, and throws if it fails. */
  run(): Promise<void>;
  /** The next scheduled times. */
  upcoming(count: number): number[];
  dryRun: boolean;
}

/** Runs cycles one at a time, and keeps count of how they end, even when they leave no log. */
export function superviseCycles(services: Services, { run, upcoming, dryRun }: Plan): Supervisor {
  const { store, settings, clock, log, signal } = services;
  const outcomes = new Map<string, number>();
  let running: Promise<void> | undefined;
  let streak: FailureStreak = { failures: 0 };
  let heardAt = clock();
  let overdueAt = deadline();

  /** One scheduled cycle may pass without a log, as when it meets the lock of an approval. Two may not. */
  function deadline(): number | undefined {
    const [, second] = upcoming(2);
    return second && second + settings.cycleTimeoutSeconds * SECOND_MS + 2 * OVERTIME_MS;
  }

  async function supervise(): Promise<void> {
    const startedAt = clock();
    const fault = await run().then(() => undefined, messageOf);
    if (signal.aborted) return;
    const [latest] = await listRuns(store, { limit: 1 }).catch(() => []);
    const reported = latest && latest.startedAt >= startedAt ? latest : undefined;
    if (fault !== undefined && !reported) await reportDeath(startedAt, fault);

    const outcome = fault === undefined ? (reported?.outcome ?? 'busy') : 'failed';
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1);
    if (outcome !== 'busy') await extendStreak(reported?.id, outcome === 'failed');
    // A log from another process counts too: a standby that always finds the lock taken is not in trouble.
    if (outcome !== 'busy' || (latest && latest.finishedAt > heardAt)) [heardAt, overdueAt] = [clock(), deadline()];
  }

  /** The store may be what is failing, so a failure counts even when its log cannot be read. */
  async function extendStreak(cycleId: string | undefined, hasFailed: boolean): Promise<void> {
    const stored = cycleId === undefined ? undefined : await readCycleLog(store, cycleId).catch(() => undefined);
    const cycleLog = hasFailed ? { ...(stored ?? startCycleLog(clock(), dryRun)), outcome: 'failed' as const } : stored;
    if (cycleLog) streak = await streakAfter(services, streak, cycleLog).catch(() => streak);
  }

  async function reportDeath(startedAt: number, reason: string): Promise<void> {
    log.error({}, reason);
    const cycleLog = { ...startCycleLog(startedAt, dryRun), finishedAt: clock(), reason: services.redact(reason) };
    try {
      await saveCycleLog(store, cycleLog);
      if (!dryRun) await sendAlerts(services, cycleLog);
    } catch (error) {
      log.warn({}, `The failure could not be reported. ${messageOf(error)}`);
    }
  }

  return {
    trigger() {
      if (running || signal.aborted) return false;
      running = supervise().finally(() => {
        running = undefined;
      });
      return true;
    },
    pulse: () => ({ isRunning: running !== undefined, failuresInARow: streak.failures, outcomes, overdueAt }),
    nextAt: () => upcoming(1)[0],
    rescheduled() {
      overdueAt = deadline();
    },
    idle: async () => running,
  };
}
