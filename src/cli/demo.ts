import { runCycle } from '../app/run.ts';
import { nowhere } from '../demo/nowhere.ts';
import { withSampleNews } from '../demo/sample-news.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { silentLog } from '../runtime/log.ts';
import { cycleResult, describeCycle } from './cycle-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { createLog, progressLog } from './log.ts';
import { stopSignal } from './stop-signal.ts';

/** By then the sample's leading story has moved on. */
const LATER_HOURS = 23;

/** A dry run on the sample news, and another the next day, as if the first had been posted. */
export async function demo(call: Invocation, { desk = false }: { desk?: boolean }): Promise<number> {
  if (desk) return (await import('./demo-desk.ts')).demoDesk(call);
  let aheadMs = 0;
  const clock = (): number => Date.now() + aheadMs;
  return withSampleNews({ editions: ['news'], clock }, async (configuration) => {
    const log = call.json ? await createLog(configuration) : progressLog(configuration);
    const options = { log: silentLog, clock, signal: stopSignal(), dryRun: true };
    const first = await runCycle(configuration, { ...options, log });
    await runCycle(configuration, { ...options, dryRun: false, destinations: [nowhere()] });
    aheadMs = LATER_HOURS * HOUR_MS;
    const later = await runCycle(configuration, options);

    const parts = [
      `\n${describeCycle(first)}`,
      `${LATER_HOURS} hours later, with that post out:`,
      describeCycle(later),
      'The news is fictional. To see the desk: skydesk demo --desk. To set up your own bot: skydesk init',
    ];
    call.print({ ...cycleResult(first), later: cycleResult(later) }, parts.join('\n\n'));
    return [first, later].some(({ outcome }) => outcome === 'failed') ? EXIT_FAILED : EXIT_DONE;
  });
}
