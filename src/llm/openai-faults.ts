import { z } from 'zod';
import { retryAfterMs } from '../net/retry-after.ts';
import { parseJson } from '../text/json.ts';
import { cooldown, type Fault, httpDetail, OVERLOAD_WAIT_MS, PER_MINUTE_WAIT_MS, rateLimit } from './fault.ts';

const optionalText = z.string().optional().catch(undefined);

const errorFields = z.object({
  message: z.string(),
  code: z.union([z.string(), z.number()]).optional().catch(undefined),
  type: optionalText,
  param: optionalText,
  /** Sent by Groq: the model's text that it could not parse, or its reason for having none. */
  failed_generation: optionalText,
  /** OpenRouter's: `raw` is the error of the provider behind it, and `reasons` come with a moderation flag. */
  metadata: z
    .object({ raw: optionalText, error_type: optionalText, reasons: z.array(z.string()).optional().catch(undefined) })
    .optional()
    .catch(undefined),
});
type ErrorFields = z.infer<typeof errorFields>;

const wrappedError = z
  .object({
    error: z.union([
      errorFields,
      z
        .string()
        .min(1)
        .transform((message): ErrorFields => ({ message })),
    ]),
  })
  .transform(({ error }) => error);
const firstError = z.tuple([wrappedError], z.unknown()).transform(([error]) => error);

/** Servers put an error under `error`, in a list, or in the first choice. */
const errorBody = z.union([
  wrappedError,
  firstError,
  z.object({ choices: firstError }).transform(({ choices }) => choices),
]);

/** Tried in this order, on an error's codes and message. The status cannot tell them apart: most come as a 400. */
const TOPICS = [
  ['credit', /insufficient_quota/],
  ['bad-json', /json_validate_failed|output_parse_failed|failed to (generate|validate) json/i],
  ['moderation', /moderation|flagged|guardrail|content.?(filter|policy)|prohibited.content/i],
  ['too-long', /context.(length|window|size)|too (long|large)|too many tokens/i],
  ['no-model', /model_(not_found|decommissioned)|not a valid model|invalid.model|no endpoints found/i],
] as const;

export interface ServerError {
  /** The status that the error gives itself, which may differ from the reply's. */
  status: number;
  message: string;
  /** Its codes and message. Never the prompt or the model's text, which some errors quote in other fields. */
  words: string;
  topic: (typeof TOPICS)[number][0] | 'cut-short' | undefined;
  /** False for a page from a proxy, or from an address that is no such API. */
  isFromApi: boolean;
}

/** What is assumed of an error that comes with HTTP 200 and no status of its own: the model failed while answering. */
const BAD_GATEWAY = 502;

export const CUT_SHORT: Fault = {
  kind: 'unusable',
  reason: 'the reply was not finished (length)',
  fix: 'Use a model that thinks less, or raise both the context of the server and SKYDESK_OPENAI_CONTEXT_TOKENS.',
};

/** The error in a reply, if there is one. OpenRouter sends HTTP 200 as soon as a model starts, and the error after. */
export function serverErrorOf({ ok, status }: Response, body: string): ServerError | undefined {
  // Some servers put the error's fields at the top level. Others use `message` there for a success.
  const error = (ok ? errorBody : errorBody.or(errorFields)).safeParse(parseJson(body)).data;
  if (!error) return ok ? undefined : { status, message: body, words: body, topic: undefined, isFromApi: false };
  const { code, type, param, metadata } = error;
  const message = [error.message, metadata?.raw].filter(Boolean).join(': ');
  const words = [code, type, param, metadata?.error_type, metadata?.reasons && 'moderation', message].join(' ');
  const ownStatus = /^[45]\d\d$/.test(String(code)) ? Number(code) : BAD_GATEWAY;
  const isCutShort = /^max completion tokens reached/i.test(error.failed_generation ?? message);
  const topic = isCutShort ? 'cut-short' : TOPICS.find(([, sign]) => sign.test(words))?.[0];
  return { status: ok ? ownStatus : status, message, words, topic, isFromApi: true };
}

export function openaiErrorFault(error: ServerError, headers: Headers, now: number): Fault {
  const { status, message, topic, isFromApi } = error;
  const detail = httpDetail(status, message);

  // OpenAI reports an empty account as a 429.
  if (status === 402 || topic === 'credit') {
    return cooldown('credit', now, `the credit is gone (${detail})`, 'Add credit to the account.');
  }
  if (status === 429)
    return rateLimit(retryAfterMs(headers.get('retry-after'), now) ?? PER_MINUTE_WAIT_MS, now, detail);
  if (status === 401) {
    return cooldown('key', now, `the API key was refused (${detail})`, 'Set SKYDESK_OPENAI_API_KEY to a current key.');
  }
  if (topic === 'cut-short') return CUT_SHORT;
  if (topic === 'bad-json') return { kind: 'unusable', reason: 'the reply was not valid JSON' };
  if (topic === 'moderation') return { kind: 'blocked', reason: `the prompt was blocked (${detail})` };
  if (status >= 500 || status === 408) {
    return { kind: 'busy', reason: `overloaded or down (${detail})`, waitMs: OVERLOAD_WAIT_MS };
  }
  if (topic === 'no-model' || (status === 404 && isFromApi && /model/i.test(message))) {
    const fix = 'Correct its name, or for Ollama fetch it with `ollama pull`.';
    return cooldown('model', now, `the server has no such model (${detail})`, fix);
  }
  return { kind: 'failed', reason: `the request was rejected (${detail})`, fix: fixForRejection(error) };
}

function fixForRejection({ status, topic, isFromApi }: ServerError): string {
  if (topic === 'too-long' || status === 413) return 'Lower SKYDESK_OPENAI_CONTEXT_TOKENS to what the server takes.';
  if (!isFromApi || status === 404 || status === 405) {
    return 'Check SKYDESK_OPENAI_BASE_URL (it usually ends in /v1) and any proxy settings.';
  }
  if (status === 403) return 'Check that SKYDESK_OPENAI_API_KEY may use this model, and is within its limits.';
  return 'Use another model, or a newer Skydesk.';
}

/** Servers name a normal end in many ways (stop, eos, end_turn, none), so only the known bad ends are faults. */
export function openaiFinishFault(finishReason: string | null | undefined): Fault | undefined {
  if (finishReason === 'length') return CUT_SHORT;
  if (finishReason === 'error')
    return { kind: 'busy', reason: 'the model failed in mid-reply', waitMs: OVERLOAD_WAIT_MS };
  if (finishReason === 'content_filter' || finishReason === 'refusal') {
    return { kind: 'blocked', reason: `the model stopped with ${finishReason}` };
  }
  return undefined;
}
