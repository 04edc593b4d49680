import { z } from 'zod';
import { localTime, SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import { createRedactor } from '../runtime/secrets.ts';
import { addSpend } from '../store/spend.ts';
import { parseJson } from '../text/json.ts';
import type { ModelCall } from './call.ts';
import type { Fault } from './fault.ts';
import type { Gate } from './gate.ts';
import { digest, failedGeneration, type Generation, type Model } from './model.ts';
import type { ChainOptions } from './options.ts';
import { costOf, priceOf } from './prices.ts';
import { type JsonSchema, jsonSchemaOf, readReply, schemaTokens } from './reply.ts';
import { clipToTokens, estimateTokens } from './tokens.ts';

export interface Question<T> {
  task: string;
  /** `maxInputTokens` is the model's room for the prompt and the schema together. */
  prompt: (maxInputTokens: number) => string;
  /** A function where the possible replies depend on how much of the data fitted. */
  schema: z.ZodType<T> | ((maxInputTokens: number) => z.ZodType<T>);
  /** Once one model has blocked the question, no other is asked. */
  stopsAtBlock?: boolean;
}

interface Context {
  options: ChainOptions;
  gate: Pick<Gate, 'refusal' | 'learn'>;
  calls: ModelCall[];
  /** Each fault met on the way to this answer. */
  notes: string[];
}

type Outcome<T> = { kind: 'answered'; value: T } | Fault;

/** Kept free in every prompt, so that a request for a repair still fits. */
const REPAIR_TOKENS = 100;

/** Puts a question to one model, and once more if its reply cannot be used. */
export async function askModel<T>(model: Model, question: Question<T>, context: Context): Promise<Outcome<T>> {
  const room = model.maxInputTokens - REPAIR_TOKENS;
  const prompt = question.prompt(room);
  const schema = typeof question.schema === 'function' ? question.schema(room) : question.schema;

  async function attempt(text: string): Promise<Outcome<T>> {
    const outcome = await exchange(model, { task: question.task, prompt: text, schema }, context);
    if (outcome.kind !== 'answered') context.notes.push(`${model.name}: ${outcome.reason}`);
    return outcome;
  }

  const needed = estimateTokens(prompt) + schemaTokens(schema);
  if (needed > room) {
    const reason = `the prompt needs about ${needed} tokens and there is room for ${room}; shorten it or raise SKYDESK_OPENAI_CONTEXT_TOKENS`;
    context.notes.push(`${model.name}: ${reason}`);
    return { kind: 'not-asked', reason };
  }

  const first = await attempt(prompt);
  if (first.kind !== 'unusable') return first;
  const repair = `\n\nAnswer again, briefly, with only the JSON object. Last time ${first.reason}.`;
  return attempt(prompt + clipToTokens(repair, REPAIR_TOKENS));
}

async function exchange<T>(
  model: Model,
  { task, prompt, schema }: { task: string; prompt: string; schema: z.ZodType<T> },
  { options, gate, calls }: Context,
): Promise<Outcome<T>> {
  const request = { model: model.name, prompt, schema: jsonSchemaOf(schema) };
  const cached = await readCached(options.cache, request);
  const refusal = cached ? undefined : await gate.refusal(model);
  if (refusal) return refusal;

  const generation = cached ? { ...cached, costUsd: 0, durationMs: 0 } : await send(model, request, options);
  const { text: reply, inputTokens, outputTokens, costUsd, durationMs } = generation;
  const outcome = generation.fault ?? outcomeOf(reply, schema);
  const error = outcome.kind === 'answered' ? null : outcome.reason;
  const call = { task, model: model.name, inputTokens, outputTokens, costUsd, durationMs, error, cached: !!cached };
  calls.push({ ...call, prompt, reply });

  // A cooldown is announced by the gate, once.
  if (outcome.kind === 'answered' || outcome.kind === 'cooldown') options.log.debug(call, 'model call');
  else options.log.warn(call, `${model.name}: ${error}${outcome.kind === 'failed' ? `. ${outcome.fix}` : ''}`);
  if (!cached) {
    await gate.learn(model, generation);
    await writeCached(options.cache, request, generation);
  }
  return outcome;
}

function outcomeOf<T>(text: string, schema: z.ZodType<T>): Outcome<T> {
  const reply = readReply(text, schema);
  return 'problem' in reply ? { kind: 'unusable', reason: reply.problem } : { kind: 'answered', value: reply.value };
}

interface PricedGeneration extends Generation {
  costUsd: number;
  durationMs: number;
}

/** One real call, within its time limit, priced and added to the day's spending. Throws when the run is aborted. */
async function send(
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

interface CachedRequest {
  model: string;
  prompt: string;
  schema: JsonSchema;
}

const cacheEntry = z.object({
  text: z.string(),
  inputTokens: z.number(),
  outputTokens: z.number(),
  servedBy: z.string(),
});

function cacheKey({ model, prompt, schema }: CachedRequest): string {
  return digest(model, prompt, schema);
}

/** A damaged entry is a miss. */
async function readCached(cache: ChainOptions['cache'], request: CachedRequest): Promise<Generation | undefined> {
  return cacheEntry.safeParse(parseJson((await cache?.get(cacheKey(request))) ?? '')).data;
}

/** A finished reply is kept even if it needed a repair, so that running a question again repeats the same steps. */
async function writeCached(cache: ChainOptions['cache'], request: CachedRequest, reply: Generation): Promise<void> {
  if (!reply.fault) await cache?.set(cacheKey(request), JSON.stringify(cacheEntry.parse(reply)));
}
