import { prepareCycle } from '../cycle/context.ts';
import { loadPrompts } from '../editor/prompts.ts';
import { createContender, usableModels } from '../eval/contender.ts';
import { replayCycle, type SelectingLog } from '../eval/replay.ts';
import { cachingModelOptions } from '../eval/reply-cache.ts';
import { spendingOf } from '../eval/scorecard.ts';
import { InputError } from '../runtime/errors.ts';
import { listRuns } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { namedCycleLog } from './cycles.ts';
import { describeSpending } from './eval-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { describeReplay } from './replay-view.ts';
import { paint, timestamp } from './terminal.ts';
import { usingServices } from './using-services.ts';

/** How far back to look for a cycle that chose among stories. Most of a quiet night's do not. */
const RUNS_SEARCHED = 500;

export function replay(call: Invocation, id: string | undefined, { cache }: { cache: boolean }): Promise<number> {
  return usingServices(call, async (services) => {
    const { settings, store } = services;
    const stored = await selectingLog(store, id);
    const cycle = await prepareCycle(services, true);
    const models = usableModels(settings.models, settings);
    const { editor, chain } = createContender({
      settings,
      prompts: await loadPrompts(settings.promptsDir),
      topics: cycle.topics,
      models: models.length > 0 ? { ...(await cachingModelOptions(services, cache)), models } : undefined,
    }).sit();

    const result = await replayCycle({ ...cycle, editor }, stored).finally(() => cycle.fetcher.close());
    const usage = spendingOf(chain?.calls ?? []);
    const fellBack = chain?.failure;
    call.print({ cycle: stored.id, ...result, usage, fellBack }, () =>
      [
        `Cycle ${stored.id}, ${timestamp(stored.startedAt, settings.timeZone)}`,
        describeReplay(stored, result),
        fellBack && paint('yellow', `The built-in editor stood in where no model answered: ${fellBack}`),
        `${chain ? describeSpending(usage) : 'No model is set up, so the prompts had no effect.'} Nothing was posted.`,
      ]
        .filter(Boolean)
        .join('\n\n'),
    );
    return fellBack ? EXIT_FAILED : EXIT_DONE;
  });
}

async function selectingLog(store: Store, id: string | undefined): Promise<SelectingLog> {
  const edited = id ? [] : (await listRuns(store, { limit: RUNS_SEARCHED })).filter(({ editor }) => editor !== null);
  for (const run of edited) {
    const { selection, ...cycleLog } = await namedCycleLog(store, run.id);
    if (selection) return { ...cycleLog, selection };
  }
  const { selection, ...cycleLog } = await namedCycleLog(store, id);
  if (selection) return { ...cycleLog, selection };
  throw new InputError(
    `Cycle ${cycleLog.id} made no decision to replay: ${cycleLog.reason} See \`skydesk history cycles\` for others.`,
  );
}
