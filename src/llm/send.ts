import { localTime, SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { createRedactor } from '../runtime/secrets.ts';
import { addSpend } from '../store/spend.ts';
import type { Fault } from './fault.ts';
import { failedGeneration, type Generation, type Model } from './model.ts';
import type { ChainOptions } from './options.ts';
import { costOf, priceOf } from './prices.ts';
import type { JsonSchema } from './reply.ts';

interface PricedGeneration extends Generation {
  costUsd: number;
  durationMs: number;
}

/** One real call, within its time limit, priced and added to the day's spending. Throws when the run is aborted. */
export async function send(
  model: Model,
  request: { prompt: string; schema: JsonSchema },
  options: ChainOptions,
): Promise<PricedGeneration> {
  const { clock, signal, timeoutMs } = options;
  signal?.throwIfAborted();
  const startedAt = clock();
  const timeLimit = AbortSignal.timeout(timeoutMs);
  const generation = await model
    .generate({ ...request, signal: signal ? AbortSignal.any([signal, timeLimit]) : timeLimit })
    .catch((error: unknown) => {
      signal?.throwIfAborted();
      return failedGeneration(model.name, timeLimit.aborted ? timedOut(timeoutMs) : unreachable(error));
    });

  const { inputTokens, outputTokens, servedBy, fault } = generation;
  const costUsd = costOf(priceOf(options.prices, servedBy, startedAt), generation);
  const { day } = localTime(startedAt, options.budget.timeZone);
  await addSpend(options.store, { day, calls: 1, inputTokens, outputTokens, costUsd });

  // Services quote a wrong key back in their error message.
  const redact = createRedactor([options.gemini.apiKey, options.openai.apiKey]);
  return {
    ...generation,
    fault: fault && { ...fault, reason: redact(fault.reason) },
    costUsd,
    durationMs: clock() - startedAt,
  };
}

function timedOut(timeoutMs: number): Fault {
  const fix = 'Raise SKYDESK_MODEL_TIMEOUT_SECONDS, or use a faster model.';
  return { kind: 'failed', reason: `no reply within ${timeoutMs / SECOND_MS} s`, fix };
}

function unreachable(error: unknown): Fault {
  // fetch says only "fetch failed", and keeps the useful part in its cause.
  const cause = error instanceof Error && error.cause ? messageOf(error.cause) : '';
  const fix = "Check the network, any proxy settings and the service's base URL.";
  return { kind: 'failed', reason: `no readable reply (${cause || messageOf(error)})`, fix };
}
