import { type CycleLog, readCycleLog } from '../cycle/cycle-log.ts';
import { candidateFate, explainLink } from '../history/explain.ts';
import { InputError } from '../runtime/errors.ts';
import { listRuns } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { describeCycle } from './cycle-view.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns, paint, timestamp } from './terminal.ts';
import { usingServices } from './using-services.ts';

export function listCycles(call: Invocation, { limit }: { limit: number }): Promise<number> {
  return usingServices(call, async ({ store, settings }) => {
    const runs = await listRuns(store, { limit });
    const rows = runs.map(({ id, startedAt, outcome, summary }) => [
      id,
      timestamp(startedAt, settings.timeZone),
      outcome,
      summary,
    ]);
    call.print(runs, columns(rows) || 'No cycle has run yet.');
    return EXIT_DONE;
  });
}

export function showCycle(
  call: Invocation,
  id: string | undefined,
  { calls = false }: { calls?: boolean },
): Promise<number> {
  return usingServices(call, async ({ store, settings }) => {
    const cycleLog = await namedCycleLog(store, id);
    call.print(cycleLog, () =>
      [
        `Cycle ${cycleLog.id}, ${timestamp(cycleLog.startedAt, settings.timeZone)}`,
        describeCycle(cycleLog),
        section('Notices', cycleLog.notices),
        section('Shortlist', describeShortlist(cycleLog)),
        section(
          'Passed over',
          cycleLog.skipped.map(({ stage, title, url, reason }) => `${title ?? url}\n  ${stage}: ${reason}`),
        ),
        calls && section('Model calls', describeCalls(cycleLog)),
      ]
        .filter(Boolean)
        .join('\n\n'),
    );
    return EXIT_DONE;
  });
}

/** The latest when no id is given. */
export async function namedCycleLog(store: Store, id: string | undefined): Promise<CycleLog> {
  const wanted = id ?? (await listRuns(store, { limit: 1 }))[0]?.id;
  const cycleLog = wanted === undefined ? undefined : await readCycleLog(store, wanted);
  if (cycleLog) return cycleLog;
  throw new InputError(
    id ? `No stored cycle has the id ${id}. See \`skydesk history cycles\`.` : 'No cycle has run yet.',
  );
}

function section(heading: string, entries: string[]): string {
  return entries.length === 0 ? '' : [paint('bold', heading), ...entries].join('\n');
}

function describeShortlist(cycleLog: CycleLog): string[] {
  const choices = cycleLog.selection?.answer.value ?? [];
  const candidates = cycleLog.selection?.question.candidates ?? [];
  const chosen = choices.flatMap((choice) => {
    const title = candidates.find(({ id }) => id === choice.id)?.title;
    return `${title}\n  ${choice.topic}, ${choice.tone}: ${choice.reason}\n  ${candidateFate(cycleLog, choice.id)}`;
  });
  const others = candidates.filter(({ id }) => !choices.some((choice) => choice.id === id));
  return [...chosen, ...others.map(({ title }) => `${title} ${paint('dim', '(not chosen)')}`)];
}

function describeCalls({ calls }: CycleLog): string[] {
  return calls.map(
    ({ task, model, prompt, reply, error }) =>
      `${paint('dim', `--- ${task}, to ${model}`)}\n${prompt}\n${paint('dim', '--- reply')}\n${[reply, error].filter(Boolean).join('\n')}`,
  );
}

export function why(call: Invocation, link: string): Promise<number> {
  return usingServices(call, async (services) => {
    const explanation = await explainLink(services, link);
    const { answer, cycleId, postId } = explanation;
    const references = [cycleId && `cycle ${cycleId}`, postId && `post ${postId}`].filter(Boolean).join(', ');
    call.print(explanation, [answer, references && paint('dim', references)].filter(Boolean).join('\n'));
    return EXIT_DONE;
  });
}
