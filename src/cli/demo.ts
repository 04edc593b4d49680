import { runCycle } from '../cycle/run.ts';
import { withSampleNews } from '../demo/sample-news.ts';
import { cycleResult, describeCycle } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { createLog, progressLog } from './log.ts';
import { stopSignal } from './stop-signal.ts';

export function demo(call: Invocation): Promise<number> {
  return withSampleNews(async (configuration) => {
    const log = call.json ? await createLog(configuration) : progressLog(configuration);
    const report = await runCycle(configuration, { log, dryRun: true, signal: stopSignal() });
    call.print(
      cycleResult(report),
      `\n${describeCycle(report)}\nThe news is fictional. To set up your own bot: skydesk init`,
    );
    return report.outcome === 'failed' ? EXIT_FAILED : EXIT_DONE;
  });
}
