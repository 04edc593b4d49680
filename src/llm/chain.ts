import { setTimeout } from 'node:timers/promises';
import { SECOND_MS } from '../runtime/clock.ts';
import { askModel, type Question } from './ask-model.ts';
import type { ModelCall } from './call.ts';
import { createGate } from './gate.ts';
import type { Model } from './model.ts';
import { type BlockedTexts, blockedTextsOf } from './model-cooldowns.ts';
import { type ChainOptions, modelNamed } from './options.ts';

/** For one question. The total lets a per-minute quota pass once. */
const MAX_WAITS = 2;
const MAX_TOTAL_WAIT_MS = 65 * SECOND_MS;

export type Answer<T> =
  | { kind: 'answered'; value: T; model: string /** The faults met first. */; notes: string[] }
  /** `isBlocked` when a model objected to the text itself, so that a question without that text may be answered. */
  | { kind: 'unanswered'; reason: string; isBlocked?: boolean };

/** Made afresh for each run, since it gives up on a model that has failed. */
export interface ModelChain {
  /** Throws only when the run is aborted or the store fails. */
  ask<T>(question: Question<T>): Promise<Answer<T>>;
  calls: ModelCall[];
  /** What the operator must hear of, each with its fix, and only in the run that first meets it. */
  notices: string[];
  /** Absent where nothing is to be remembered, as in a measurement. */
  blockedTexts?: BlockedTexts;
}

/** Undefined when no model in the list has its service set up. */
export function createModelChain(options: ChainOptions): ModelChain | undefined {
  const models = [...new Set(options.models)].flatMap((name) => modelNamed(name, options) ?? []);
  if (models.length === 0) return undefined;
  const { signal, log, sleep = (ms) => setTimeout(ms, undefined, { signal }) } = options;
  const gate = createGate(options);
  const calls: ModelCall[] = [];

  async function ask<T>(question: Question<T>): Promise<Answer<T>> {
    const notes: string[] = [];
    let isBlocked = false;
    const unanswered = () => ({ kind: 'unanswered', reason: [...new Set(notes)].join('; '), isBlocked }) as const;
    let waitedMs = 0;
    for (let waits = 0, round = models; ; waits++) {
      const busy: { model: Model; reason: string; waitMs: number }[] = [];
      for (const model of round) {
        const outcome = await askModel(model, question, { options, gate, calls, notes });
        if (outcome.kind === 'answered') return { ...outcome, model: model.name, notes: [...new Set(notes)] };
        if (outcome.kind === 'busy') busy.push({ model, ...outcome });
        isBlocked ||= outcome.kind === 'blocked';
        if (isBlocked && question.stopsAtBlock) return unanswered();
      }

      // No other model can serve, so a wait is all that is left.
      const waitMs = Math.min(...busy.map((entry) => entry.waitMs));
      if (waits === MAX_WAITS || waitedMs + waitMs > MAX_TOTAL_WAIT_MS) {
        for (const { model, reason } of busy) gate.close(model, reason);
        return unanswered();
      }
      log.info({ task: question.task, waitMs }, `Every model is busy; waiting ${Math.ceil(waitMs / SECOND_MS)} s`);
      await sleep(waitMs, signal);
      waitedMs += waitMs;
      for (const entry of busy) if (entry.waitMs === waitMs) gate.reopen(entry.model);
      round = busy.map(({ model }) => model);
    }
  }

  return { ask, calls, notices: gate.notices, blockedTexts: blockedTextsOf(models, options) };
}
