import { runCycle } from '../app/run.ts';
import { withServices } from '../app/services.ts';
import { type Configuration, loadConfiguration } from '../config/load.ts';
import { adminToken } from '../desk/access/token.ts';
import type { Desk } from '../desk/context.ts';
import { superviseCycles } from '../desk/supervisor.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { type Log, silentLog } from '../runtime/log.ts';
import { nowhere } from './nowhere.ts';
import { withSampleNews } from './sample-news.ts';

const CYCLES_HOURS_AGO = [139, 135, 115, 111, 91, 87, 83, 67, 60, 43, 39, 35, 8, 5.5, 4.5, 2.5, 0.4, 0.25, 0.1];
/** The last cycles leave their posts as drafts, so that there is something to approve. */
const APPROVAL_FROM_HOURS_AGO = 0.3;

/** Drawing a headline card is the slowest step of a cycle, so only the posts that show first get one. */
const CARDS_FROM_HOURS_AGO = 5;

const DEMO_SETTINGS = {
  SKYDESK_BOT: 'demo',
  SKYDESK_TOPIC_SHARES: 'world=35,business=15,science=15,technology=10',
  SKYDESK_SEED: '1',
};

const EDITABLE_SETTINGS = { approval: true, approvalHours: 48, minGapMinutes: 0 };

interface DemoOptions {
  /** The user's settings that the demo honours. */
  env: NodeJS.ProcessEnv;
  signal: AbortSignal;
  logFor(configuration: Configuration): Log | Promise<Log>;
}

/** Runs real cycles over a simulated week of the sample news, and gives `work` a desk on what they left. */
export function withDemoDesk<T>(
  { env, signal, logFor }: DemoOptions,
  work: (desk: Omit<Desk, 'runJob'>) => Promise<T>,
): Promise<T> {
  let behindMs = 0;
  const clock = (): number => Date.now() - behindMs;
  const editions = ['news' as const, 'earlier-news' as const];
  const sample = { editions, clock, env: { ...DEMO_SETTINGS, ...env }, editable: EDITABLE_SETTINGS };
  return withSampleNews(sample, async (configuration, settingSources) => {
    const log = await logFor(configuration);
    const options = { log, clock, signal, destinations: [nowhere()], dryRun: false };
    log.info({ stage: 'demo' }, `Running ${CYCLES_HOURS_AGO.length} cycles over a simulated week`);
    for (const hoursAgo of CYCLES_HOURS_AGO) {
      if (signal.aborted) break;
      behindMs = Math.round(hoursAgo * HOUR_MS);
      const settings = {
        ...configuration.settings,
        approval: hoursAgo <= APPROVAL_FROM_HOURS_AGO,
        headlineCards: hoursAgo <= CARDS_FROM_HOURS_AGO,
      };
      await runCycle({ ...configuration, settings }, { ...options, log: silentLog });
    }
    behindMs = 0;

    async function run(): Promise<void> {
      const { outcome, reason } = await runCycle(await loadConfiguration(settingSources), options);
      if (outcome === 'failed') throw new Error(reason);
    }
    return withServices(configuration, options, async (services) => {
      const supervisor = superviseCycles(services, { run, upcoming: () => [], dryRun: false });
      return work({
        ...services,
        supervisor,
        settingSources,
        mode: 'demo',
        token: await adminToken(services.settings),
      });
    });
  });
}
