import { once } from 'node:events';
import { Hono } from 'hono';
import { schedule } from 'node-cron';
import { prepareCycle } from '../cycle/context.ts';
import { withServices } from '../cycle/services.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { createCycleRunner } from './cycle-process.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { stopSignal } from './stop-signal.ts';
import { serveWeb } from './web-server.ts';

export async function start(call: Invocation, { dryRun = false }: { dryRun?: boolean }): Promise<number> {
  const signal = stopSignal();
  const { log, ...configuration } = await call.configure();
  const { settings } = configuration;
  return withServices(configuration, { log, signal }, async (services) => {
    // A bad prompt or list should stop the start, while someone is watching, rather than each cycle.
    await prepareCycle(services, true);
    const feeds =
      settings.feedHostname || settings.jetstreamUrl
        ? await (await import('./feed-service.ts')).startFeedService(services)
        : undefined;
    const app = new Hono();
    if (feeds?.routes) app.route('/', feeds.routes);
    const server = await serveWeb(app, settings).catch(async (error: unknown) => {
      await feeds?.stop();
      throw error;
    });
    log.info({ stage: 'start', url: server.url }, `Listening on ${server.url}`);
    const runner = createCycleRunner({
      flags: [...call.settingFlags, ...(dryRun ? ['--dry-run'] : []), ...(call.json ? ['--json'] : [])],
      timeLimitMs: Math.round(settings.cycleTimeoutSeconds * SECOND_MS),
      log,
    });
    function cycle(): void {
      if (!runner.trigger()) log.warn({}, 'A scheduled cycle was skipped, because the last one is still running.');
    }
    const task = schedule(settings.schedule, cycle, { timezone: settings.timeZone });
    log.info(
      { stage: 'start', schedule: settings.schedule },
      `Running now, then on "${settings.schedule}" (${settings.timeZone})`,
    );
    cycle();

    if (!signal.aborted) await once(signal, 'abort');
    await task.destroy();
    await Promise.all([runner.stop(), server.close(), feeds?.stop()]);
    log.info({ stage: 'stop' }, 'Stopped');
    return EXIT_DONE;
  });
}
