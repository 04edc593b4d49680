import { refreshEngagement } from '../audience/engagement.ts';
import type { Configuration } from '../config/load.ts';
import { type Cycle, prepareCycle } from '../cycle/context.ts';
import { type CycleLog, type Ending, saveCycleLog, startCycleLog } from '../cycle/cycle-log.ts';
import { runStages } from '../cycle/pipeline.ts';
import type { Services } from '../cycle/services.ts';
import { activeRateLimit } from '../publish/rate-limit.ts';
import { MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { redactDeep } from '../runtime/secrets.ts';
import { deleteNote, readNote, writeNote } from '../store/notes.ts';
import { keepNotice } from '../store/notices.ts';
import type { Lock } from '../store/store.ts';
import { sendAlerts, sendHeartbeat } from './alerts.ts';
import { type ServiceOptions, withServices } from './services.ts';
import { checkStore, prune, rememberCoverage } from './upkeep.ts';

interface RunOptions extends ServiceOptions {
  dryRun: boolean;
}

/** A lock that stays taken for this many times a cycle's time limit is not held by a working cycle. */
const STUCK_AFTER_TIME_LIMITS = 2;

/**
 * One cycle, with all that surrounds its stages: the lock, the time limit, the stored log and the alerts.
 * A fault in a stage gives a log with the outcome `failed`. Only a bad file or a broken store throws.
 */
export function runCycle(configuration: Configuration, options: RunOptions): Promise<CycleLog> {
  const timeLimit = AbortSignal.timeout(Math.round(configuration.settings.cycleTimeoutSeconds * SECOND_MS));
  const signal = AbortSignal.any([timeLimit, ...(options.signal ? [options.signal] : [])]);
  return withServices(configuration, { ...options, signal }, async (services) => {
    const dryRun = options.dryRun || services.destinations.length === 0;
    const cycle = await prepareCycle(services, dryRun).catch(async (error: unknown) => {
      // An unattended bot whose prompt was just mistyped must still show as failing.
      await conclude(services, { ...startCycleLog(services.clock(), dryRun), reason: messageOf(error) });
      throw error;
    });
    if (dryRun) return work(cycle, undefined, timeLimit);

    const lock = await cycle.store.engine.tryLock(cycle.store.bot);
    if (!lock) return lockedOut(cycle);
    try {
      await checkStore(cycle);
      return await work(cycle, lock, timeLimit);
    } finally {
      await lock.release();
      await withoutFailing(cycle, 'The free lock was not noted.', () => deleteNote(cycle.store, 'busy-since'));
    }
  });
}

/** Meeting another cycle is normal. Being locked out for long is a failure, or nobody would hear that the bot has stopped. */
async function lockedOut(cycle: Cycle): Promise<CycleLog> {
  const { store, settings, cycleLog, clock } = cycle;
  const now = clock();
  const since = await readNote(store, 'busy-since', now);
  if (since === undefined) await writeNote(store, 'busy-since', now);
  const busyMs = now - (since ?? now);
  if (busyMs <= STUCK_AFTER_TIME_LIMITS * settings.cycleTimeoutSeconds * SECOND_MS) {
    return { ...cycleLog, outcome: 'busy', reason: 'Another cycle of this bot is running.' };
  }
  const holder = store.engine.kind === 'postgres' ? 'database session' : 'Skydesk process';
  const reason =
    `The bot's lock has been busy for ${Math.round(busyMs / MINUTE_MS)} minutes, and no cycle has finished. ` +
    `End the ${holder} that holds it.`;
  return conclude(cycle, { ...cycleLog, outcome: 'failed', reason });
}

async function work(cycle: Cycle, lock: Lock | undefined, timeLimit: AbortSignal): Promise<CycleLog> {
  const { chain, cycleLog, account, settings } = cycle;
  const ending = await runStages(cycle, lock).catch(
    (error: unknown): Ending => ({ outcome: 'failed', reason: explainFault(cycle, timeLimit, error) }),
  );
  await withoutFailing(cycle, 'The browser was not closed.', () => cycle.fetcher.close());
  // The model chain stores its own notices as it raises them.
  for (const message of cycleLog.notices.map(cycle.redact)) {
    await withoutFailing(cycle, 'A notice was not kept.', () =>
      keepNotice(cycle.store, { message, raisedAt: cycle.clock() }),
    );
  }
  const concluded = await conclude(cycle, {
    ...cycleLog,
    ...ending,
    calls: chain?.calls ?? [],
    notices: [...cycleLog.notices, ...(chain?.notices ?? [])],
  });
  await withoutFailing(cycle, "The story's other links were not saved.", () => rememberCoverage(cycle, concluded));
  await withoutFailing(cycle, 'Old records were not pruned.', () => prune(cycle));
  if (lock && account && ending.outcome !== 'failed' && !(await activeRateLimit(cycle, 'bluesky'))) {
    await refreshEngagement({ ...cycle, agent: account.agent, timeZone: settings.timeZone });
  }
  return concluded;
}

function explainFault({ signal, settings, log }: Cycle, timeLimit: AbortSignal, error: unknown): string {
  if (timeLimit.aborted) {
    return `The cycle passed its limit of ${settings.cycleTimeoutSeconds} seconds (SKYDESK_CYCLE_TIMEOUT_SECONDS).`;
  }
  if (signal.aborted) return 'The cycle was stopped by a signal.';
  log.debug({ stack: error instanceof Error ? error.stack : undefined }, 'The cycle failed');
  return messageOf(error);
}

async function conclude(services: Services, draft: CycleLog): Promise<CycleLog> {
  const cycleLog = redactDeep({ ...draft, finishedAt: services.clock() }, services.redact);
  await withoutFailing(services, "The cycle's report was not saved.", () => saveCycleLog(services.store, cycleLog));
  if (cycleLog.dryRun) return cycleLog;
  if (cycleLog.outcome !== 'failed')
    await withoutFailing(services, 'The heartbeat failed.', () => sendHeartbeat(services));
  await withoutFailing(services, 'An alert was not sent.', () => sendAlerts(services, cycleLog));
  return cycleLog;
}

/** Nothing that follows the stages can change how they ended: a post that went out stays `posted`. */
async function withoutFailing({ log }: Services, consequence: string, chore: () => Promise<void>): Promise<void> {
  await chore().catch((error: unknown) => log.warn({}, `${consequence} ${messageOf(error)}`));
}
