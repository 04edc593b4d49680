import { runCycle } from '../cycle/run.ts';
import { withSampleNews } from '../demo/sample-news.ts';
import { cycleResult, describeCycle } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { createLog, progressLog } from './log.ts';
import { stopSignal } from './stop-signal.ts';

export async function demo(call: Invocation, { desk = false }: { desk?: boolean }): Promise<number> {
  if (desk) return (await import('./demo-desk.ts')).demoDesk(call);
  return withSampleNews({ editions: ['news'], clock: Date.now }, async (configuration) => {
    const log = call.json ? await createLog(configuration) : progressLog(configuration);
    const report = await runCycle(configuration, { log, dryRun: true, signal: stopSignal() });
    const next = 'The news is fictional. To see the desk: skydesk demo --desk. To set up your own bot: skydesk init';
    call.print(cycleResult(report), `\n${describeCycle(report)}\n${next}`);
    return report.outcome === 'failed' ? EXIT_FAILED : EXIT_DONE;
  });
}
