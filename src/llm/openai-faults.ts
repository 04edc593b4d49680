import { z } from 'zod';
import { retryAfterMs } from '../net/retry-after.ts';
import { parseJson } from '../text/json.ts';
import { type Fault, hold, httpDetail, OVERLOAD_WAIT_MS, PER_MINUTE_WAIT_MS, rateLimit } from './fault.ts';

const errorBody = z.object({
  error: z.union([z.string(), z.object({ message: z.string() }).transform(({ message }) => message)]),
});

export function openaiErrorFault({ status, headers }: Response, body: string, now: number): Fault {
  const message = errorBody.safeParse(parseJson(body)).data?.error;
  const detail = httpDetail(status, message ?? body);

  // OpenAI reports an empty account as a 429.
  if (status === 402 || body.includes('insufficient_quota')) {
    return hold('credit', now, `the credit is gone (${detail})`, 'Add credit to the account.');
  }
  if (status === 429)
    return rateLimit(retryAfterMs(headers.get('retry-after'), now) ?? PER_MINUTE_WAIT_MS, now, detail);
  if (status >= 500) return { kind: 'busy', reason: `overloaded or down (${detail})`, waitMs: OVERLOAD_WAIT_MS };
  if (status === 401) {
    return hold('key', now, `the API key was refused (${detail})`, 'Set SKYDESK_OPENAI_API_KEY to a current key.');
  }
  if (status === 404 && message?.toLowerCase().includes('model')) {
    const fix = 'Correct its name, or for Ollama fetch it with `ollama pull`.';
    return hold('model', now, `the server has no such model (${detail})`, fix);
  }
  const fix = 'Check SKYDESK_OPENAI_BASE_URL (it usually ends in /v1), the key, and SKYDESK_OPENAI_CONTEXT_TOKENS.';
  return { kind: 'failed', reason: `the request was rejected (${detail})`, fix };
}

/** Servers name a normal end in many ways (stop, eos, end_turn, none), so only the known bad ends are faults. */
export function openaiFinishFault(finishReason: string | null | undefined): Fault | undefined {
  if (finishReason === 'length') return { kind: 'unusable', reason: 'the reply was not finished (length)' };
  if (finishReason === 'content_filter' || finishReason === 'refusal') {
    return { kind: 'declined', reason: `the model stopped with ${finishReason}` };
  }
  return undefined;
}
