import { readCycleLog } from '../../cycle/cycle-log.ts';
import type { Services } from '../../cycle/services.ts';
import { listRuns } from '../../store/runs.ts';
import { selectionQuestions, summaryQuestions } from './editing-questions.ts';
import { pageQuestions } from './page-questions.ts';
import type { Question } from './question.ts';
import { repeatQuestions } from './repeat-questions.ts';

const RUNS_PER_PAGE = 100;

/** Every stored decision, the newest cycle first. Reports are read only as far as the operator gets. */
export async function* pastQuestions({ store, http }: Pick<Services, 'store' | 'http'>): AsyncGenerator<Question> {
  let runs = await listRuns(store, { limit: RUNS_PER_PAGE });
  while (runs.length > 0) {
    for (const { id } of runs) {
      const cycleLog = await readCycleLog(store, id);
      if (!cycleLog) continue;
      yield* selectionQuestions(cycleLog);
      yield* pageQuestions(cycleLog, http);
      yield* await repeatQuestions(cycleLog, store);
      yield* summaryQuestions(cycleLog);
    }
    runs = await listRuns(store, { limit: RUNS_PER_PAGE, after: runs.at(-1)?.id });
  }
}
