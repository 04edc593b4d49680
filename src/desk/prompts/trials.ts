import type { PromptName } from '../../editor/prompts.ts';
import { InputError, messageOf } from '../../runtime/errors.ts';
import type { Desk } from '../context.ts';
import type { TrialRequest, TrialResult } from '../jobs.ts';

/** What bounds the cost of one trial. Each side is run over the same past, and replies are cached. */
export const TRIAL_LIMITS = { hours: 24, everyHours: 3, postsRewritten: 4, modelCalls: 60 };

/** A backtest chooses stories and writes no posts, so these prompts are tried on the latest posts instead. */
export const WRITING_PROMPTS: PromptName[] = ['write', 'verify'];

export interface Trial extends TrialRequest {
  /** Of the saved prompt that the edit began from. */
  version: string | undefined;
  startedAt: number;
  /** Undefined while it runs. */
  ending?: { result: TrialResult } | { problem: string };
  stop(): void;
}

/** Each prompt's latest trial, which holds the edit until it is saved or discarded. */
export type Trials = Map<PromptName, Trial>;

export function startTrial(desk: Desk, trials: Trials, request: TrialRequest, version: string | undefined): void {
  const running = [...trials.values()].find(({ ending }) => !ending);
  if (running) throw new InputError(`A trial of ${running.name}.md is still running. Wait for it, or stop it.`);
  const stopping = new AbortController();
  const trial: Trial = {
    ...request,
    version,
    startedAt: desk.clock(),
    stop() {
      trial.ending ??= { problem: 'It was stopped.' };
      stopping.abort();
    },
  };
  trials.set(request.name, trial);
  desk.runJob('tryPrompt', request, { ...desk, signal: AbortSignal.any([desk.signal, stopping.signal]) }).then(
    (result) => {
      trial.ending ??= { result };
    },
    (error: unknown) => {
      trial.ending ??= { problem: messageOf(error) };
    },
  );
}
