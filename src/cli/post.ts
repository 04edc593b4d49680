import { type LinkReport, postLink } from '../app/post-link.ts';
import { withServices } from '../app/services.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { cycleResult, describeCycle, printingFailure } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { stopSignal } from './stop-signal.ts';

export function post(
  call: Invocation,
  link: string,
  { text, force, dryRun = false }: { text?: string; force?: boolean; dryRun?: boolean },
): Promise<number> {
  return printingFailure(call, dryRun, async () => {
    const { log, ...configuration } = await call.configure();
    const { blueskyHandle, cycleTimeoutSeconds } = configuration.settings;
    if (!dryRun && !blueskyHandle) {
      log.warn({}, 'This is a dry run, because BLUESKY_HANDLE and BLUESKY_APP_PASSWORD are not set.');
    }
    const signal = AbortSignal.any([stopSignal(), AbortSignal.timeout(Math.round(cycleTimeoutSeconds * SECOND_MS))]);
    const report = withAdvice(
      await withServices(configuration, { log, signal }, (services) =>
        postLink(services, link, { text, force, dryRun }),
      ),
    );
    const isDone = report.outcome === 'posted' || report.outcome === 'dry-run';
    call.print(cycleResult(report), () =>
      [isDone ? describeCycle(report) : report.reason, ...report.notices].join('\n'),
    );
    return isDone ? EXIT_DONE : EXIT_FAILED;
  });
}

function withAdvice(report: LinkReport): LinkReport {
  return report.canForce ? { ...report, reason: `${report.reason} To post it anyway, add --force.` } : report;
}
