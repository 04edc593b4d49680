import { runCycle } from '../app/run.ts';
import { type CycleLog, editorOf } from '../cycle/cycle-log.ts';
import { totalUsage } from '../llm/call.ts';
import type { Log } from '../runtime/log.ts';
import { cycleResult, describeCycle, printingFailure } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { stopSignal } from './stop-signal.ts';

export function run(call: Invocation, { dryRun = false }: { dryRun?: boolean }): Promise<number> {
  return printingFailure(call, dryRun, async () => {
    const { log, ...configuration } = await call.configure();
    if (!dryRun && !configuration.settings.blueskyHandle) {
      log.warn({}, 'This is a dry run, because BLUESKY_HANDLE and BLUESKY_APP_PASSWORD are not set.');
    }
    const cycleLog = await runCycle(configuration, { log, dryRun, signal: stopSignal() });
    logEnding(log, cycleLog);
    // A container's log stays pure JSON lines. A dry run is for reading, wherever it is sent.
    call.print(cycleResult(cycleLog), () =>
      process.stdout.isTTY || cycleLog.dryRun ? `\n${describeCycle(cycleLog)}` : '',
    );
    return cycleLog.outcome === 'failed' ? EXIT_FAILED : EXIT_DONE;
  });
}

function logEnding(log: Log, cycleLog: CycleLog): void {
  const { id: cycle, outcome, reason, post, funnel } = cycleLog;
  const fields = { stage: 'done', cycle, outcome, editor: editorOf(cycleLog), url: post?.url, uri: post?.uri, funnel };
  log[outcome === 'failed' ? 'error' : 'info'](
    { ...fields, usage: totalUsage(cycleLog.calls) },
    `${outcome}: ${reason}`,
  );
}
