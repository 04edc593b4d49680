import type { Question } from '../llm/ask-model.ts';
import { type Answer, createModelChain, type ModelChain } from '../llm/chain.ts';
import type { ChainOptions } from '../llm/options.ts';

/** A model that is down would otherwise cost a timeout for each of hundreds of cases. */
const MAX_FAILURES_IN_A_ROW = 5;

export interface PatientChain extends ModelChain {
  /** Each question that got an answer. */
  answered: { task: string; model: string }[];
  /** Why a question got none, if one did. */
  failure: string | undefined;
}

/**
 * A cycle turns to the next model as soon as one is busy. A measurement would then mix models by chance, so these
 * chains sit out each model's per-minute quota before they go on to the next.
 */
export function createPatientChains(options: ChainOptions): () => PatientChain {
  const failures = new Map<string, { count: number; reason: string }>();

  async function askModel<T>(model: string, question: Question<T>, record: PatientChain): Promise<Answer<T>> {
    const { count = 0, reason } = failures.get(model) ?? {};
    if (count >= MAX_FAILURES_IN_A_ROW) {
      return { kind: 'unanswered', reason: `${reason} (given up after ${count} failures in a row)` };
    }
    const chain = createModelChain({ ...options, models: [model] });
    if (!chain) return { kind: 'unanswered', reason: `${model}: its service is not set up` };

    const answer = await chain.ask(question);
    record.calls.push(...chain.calls);
    record.notices.push(...chain.notices);
    if (chain.calls.some(({ cached }) => !cached)) {
      if (answer.kind === 'answered') failures.delete(model);
      else failures.set(model, { count: count + 1, reason: answer.reason });
    }
    return answer;
  }

  return function newChain() {
    const record: PatientChain = { ask, calls: [], notices: [], answered: [], failure: undefined };

    async function ask<T>(question: Question<T>): Promise<Answer<T>> {
      const reasons: string[] = [];
      for (const model of options.models) {
        const answer = await askModel(model, question, record);
        if (answer.kind === 'answered') {
          record.answered.push({ task: question.task, model });
          return answer;
        }
        reasons.push(answer.reason);
      }
      record.failure = reasons.join('; ');
      return { kind: 'unanswered', reason: record.failure };
    }

    return record;
  };
}
