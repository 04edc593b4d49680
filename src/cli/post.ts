import { type LinkLog, postLink } from '../app/post-link.ts';
import { withServices } from '../app/services.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { cycleResult, describeCycle, printingFailure } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { stopSignal } from './stop-signal.ts';

export function post(
  call: Invocation,
  link: string,
  { text, force, quote, dryRun = false }: { text?: string; force?: boolean; quote?: boolean; dryRun?: boolean },
): Promise<number> {
  return printingFailure(call, dryRun, async () => {
    const { log, ...configuration } = await call.configure();
    const { blueskyHandle, cycleTimeoutSeconds } = configuration.settings;
    if (!dryRun && !blueskyHandle) {
      log.warn({}, 'This is a dry run, because BLUESKY_HANDLE and BLUESKY_APP_PASSWORD are not set.');
    }
    const signal = AbortSignal.any([stopSignal(), AbortSignal.timeout(Math.round(cycleTimeoutSeconds * SECOND_MS))]);
    const cycleLog = withAdvice(
      await withServices(configuration, { log, signal }, (services) =>
        postLink(services, link, { text, force, quote, dryRun }),
      ),
    );
    const isDone = cycleLog.outcome === 'posted' || cycleLog.outcome === 'dry-run';
    call.print(cycleResult(cycleLog), () =>
      [isDone ? describeCycle(cycleLog) : cycleLog.reason, ...cycleLog.notices].join('\n'),
    );
    return isDone ? EXIT_DONE : EXIT_FAILED;
  });
}

function withAdvice(cycleLog: LinkLog): LinkLog {
  return cycleLog.canForce ? { ...cycleLog, reason: `${cycleLog.reason} To post it anyway, add --force.` } : cycleLog;
}
