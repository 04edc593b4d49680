import { setTimeout as sleep } from 'node:timers/promises';
import { withServices } from '../app/services.ts';
import { scheduleWarning } from '../config/formats.ts';
import type { Settings } from '../config/schema.ts';
import { prepareCycle } from '../cycle/context.ts';
import type { Services } from '../cycle/services.ts';
import { adminToken } from '../desk/access/token.ts';
import { createApp } from '../desk/app.ts';
import type { Desk } from '../desk/context.ts';
import { refreshSettings } from '../desk/settings/refresh.ts';
import { superviseCycles } from '../desk/supervisor.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { runCycleProcess } from './cycle-process.ts';
import { printLoginLink, rememberAddress } from './desk.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { FeedService } from './feed-service.ts';
import type { Invocation } from './invocation.ts';
import { runJobProcess } from './job-process.ts';
import { stopSignal } from './stop-signal.ts';
import { createTimetable, type Timetable } from './timetable.ts';
import { serveWeb } from './web-server.ts';

/** The settings files are read again this often. Watching them would miss edits in mounted and linked folders. */
const SETTINGS_POLL_MS = 5 * SECOND_MS;

export async function start(call: Invocation, options: { dryRun?: boolean }): Promise<number> {
  const signal = stopSignal();
  const { log, ...configuration } = await call.configure();
  await withServices(configuration, { log, signal }, async (services) => {
    // A bad prompt or list should stop the start, while someone is watching, rather than each cycle.
    await prepareCycle(services, true);
    const feeds = await feedServiceFor(services);
    try {
      await runUntilStopped(call, services, { dryRun: options.dryRun ?? false, feeds });
    } finally {
      await feeds?.stop();
    }
  });
  log.info({ stage: 'stop' }, 'Stopped');
  return EXIT_DONE;
}

async function feedServiceFor(services: Services): Promise<FeedService | undefined> {
  const { feedHostname, jetstreamUrl } = services.settings;
  if (!feedHostname && !jetstreamUrl) return undefined;
  return (await import('./feed-service.ts')).startFeedService(services);
}

async function runUntilStopped(
  call: Invocation,
  services: Services,
  { dryRun, feeds }: { dryRun: boolean; feeds: FeedService | undefined },
): Promise<void> {
  const { settings, log, signal } = services;
  const token = await adminToken(settings);
  const flags = [...call.settingFlags, ...(dryRun ? ['--dry-run'] : []), ...(call.json ? ['--json'] : [])];
  const timetable = createTimetable(settings, log);
  const mode = dryRun || services.destinations.length === 0 ? 'dry-run' : 'live';
  const supervisor = superviseCycles(services, {
    run: () =>
      runCycleProcess(flags, Math.round(settings.cycleTimeoutSeconds * SECOND_MS), signal).catch(async (error) => {
        // A cycle that cannot read its settings leaves no log. Reading them here throws the same error.
        await call.configure();
        throw error;
      }),
    upcoming: timetable.upcoming,
    dryRun: mode === 'dry-run',
  });
  const desk: Desk = {
    ...services,
    token,
    supervisor,
    mode,
    settingSources: call.sources,
    runJob: runJobProcess,
    reschedule() {
      timetable.follow(desk.settings);
      supervisor.rescheduled();
      announceSchedule('From now on running', desk.settings, timetable, log);
    },
  };
  const server = await serveWeb(createApp(desk, feeds?.routes), settings);
  try {
    await rememberAddress(services, server.url);
    log.info({ stage: 'start', url: server.url }, `Listening on ${server.url}. For a login link, run: skydesk desk`);
    if (process.stdout.isTTY && !call.json) printLoginLink(call, server.url, token);
    announceSchedule('Running now, then', settings, timetable, log);
    timetable.start(supervisor.trigger);
    supervisor.trigger();
    while (await sleep(SETTINGS_POLL_MS, true, { signal }).catch(() => false)) await refreshSettings(desk);
  } finally {
    timetable.stop();
    await Promise.all([supervisor.idle(), server.close()]);
  }
}

function announceSchedule(lead: string, { schedule, timeZone }: Settings, timetable: Timetable, log: Log): void {
  const [nextAt] = timetable.upcoming(1);
  const next = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' }).format(nextAt);
  log.info({ stage: 'start', schedule, nextAt }, `${lead} on "${schedule}" (${timeZone}), next at ${next}`);
  const warning = scheduleWarning(schedule);
  if (warning) log.warn({}, warning);
}
