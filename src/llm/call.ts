import { sumOf } from '../runtime/sum.ts';

/** One request to a model, as it goes into a cycle's log. */
export interface ModelCall {
  task: string;
  model: string;
  prompt: string;
  reply: string;
  inputTokens: number;
  /** Thinking included, since it is billed as output. */
  outputTokens: number;
  costUsd: number;
  durationMs: number;
  error: string | null;
  /** Served from a cache: it cost nothing, and keeps the token counts of the call that was cached. */
  cached: boolean;
}

export interface Usage {
  calls: number;
  inputTokens: number;
  outputTokens: number;
  costUsd: number;
}

export function totalUsage(calls: readonly ModelCall[]): Usage {
  return {
    calls: calls.length,
    inputTokens: sumOf(calls, (call) => call.inputTokens),
    outputTokens: sumOf(calls, (call) => call.outputTokens),
    costUsd: sumOf(calls, (call) => call.costUsd),
  };
}
