import { z } from 'zod';
import type { Clock } from '../runtime/clock.ts';
import { parseJson } from '../text/json.ts';
import { digest, failedGeneration, type Generation, MAX_OUTPUT_TOKENS, type Model, OPENAI_PREFIX } from './model.ts';
import { CUT_SHORT, openaiErrorFault, openaiFinishFault, type ServerError, serverErrorOf } from './openai-faults.ts';
import type { JsonSchema } from './reply.ts';
import { estimateTokens } from './tokens.ts';

/** The share of the context that is kept for thinking, the reply and the server's chat template. */
const REPLY_SHARE = 0.25;

/** Low, since the work is to judge and to report faithfully. At 0 some models repeat themselves without end. */
const TEMPERATURE = 0.2;

const completion = z.object({
  choices: z.array(
    z.object({
      message: z.object({ content: z.string().nullish(), refusal: z.string().nullish() }),
      finish_reason: z.string().nullish(),
    }),
  ),
  usage: z.object({ prompt_tokens: z.int(), completion_tokens: z.int() }).optional().catch(undefined),
});

export function openaiModel(
  name: string,
  { baseUrl, apiKey, contextTokens }: { baseUrl: string; apiKey?: string; contextTokens: number },
  { fetch, clock }: { fetch: typeof globalThis.fetch; clock: Clock },
): Model {
  let dialect = FIRST_DIALECT;

  function outputCap(prompt: string): number {
    const share = Math.floor(contextTokens * REPLY_SHARE);
    const caps = { share, most: MAX_OUTPUT_TOKENS, rest: Math.max(share, contextTokens - estimateTokens(prompt)) };
    return Math.min(MAX_OUTPUT_TOKENS, caps[dialect.cap]);
  }

  async function send(content: string, schema: JsonSchema, signal: AbortSignal): Promise<Generation> {
    const response = await fetch(completionsUrl(baseUrl), {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
      body: JSON.stringify({
        model: name.slice(OPENAI_PREFIX.length),
        messages: [{ role: 'user', content }],
        [dialect.capField]: outputCap(content),
        reasoning_effort: dialect.effort,
        temperature: dialect.takesTemperature ? TEMPERATURE : undefined,
        response_format: dialect.takesSchema
          ? { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema } }
          : { type: 'json_object' },
      }),
      signal,
    });
    const body = await response.text();
    const error = serverErrorOf(response, body);
    const another = error && afterRejection(dialect, error);
    if (another) {
      dialect = another;
      return send(content, schema, signal);
    }
    const generation = error
      ? failedGeneration(name, openaiErrorFault(error, response.headers, clock()))
      : generationOf(body, name, content);
    // The caller asks again, so that the call that was cut short is counted and paid for like any other.
    if (generation.fault === CUT_SHORT) dialect = afterCutShort(dialect);
    return generation;
  }

  return {
    name,
    service: digest(baseUrl, apiKey),
    maxInputTokens: Math.floor(contextTokens * (1 - REPLY_SHARE)),
    // Ollama turns the schema into a grammar that the model never reads, and some servers ignore it altogether.
    generate: ({ prompt, schema, signal }) => send(`${prompt}\n\nSchema: ${JSON.stringify(schema)}`, schema, signal),
  };
}

function completionsUrl(baseUrl: string): string {
  const url = new URL(baseUrl);
  const base = url.pathname.replace(/\/$/, '').replace(/\/chat\/completions$/, '');
  url.pathname = `${base || '/v1'}/chat/completions`;
  return url.href;
}

function generationOf(body: string, name: string, prompt: string): Generation {
  const reply = completion.safeParse(parseJson(body)).data;
  const choice = reply?.choices[0];
  if (!choice) {
    const fix = 'Check that SKYDESK_OPENAI_BASE_URL is that of an OpenAI-compatible API; it usually ends in /v1.';
    return failedGeneration(name, { kind: 'failed', reason: 'the reply was not a chat completion', fix });
  }
  const text = choice.message.content ?? '';
  return {
    text,
    inputTokens: reply.usage?.prompt_tokens ?? estimateTokens(prompt),
    outputTokens: reply.usage?.completion_tokens ?? estimateTokens(text),
    servedBy: name,
    fault: openaiFinishFault(choice.message.refusal ? 'refusal' : choice.finish_reason),
  };
}

/** What "compatible" servers disagree on. A model starts each run with the first dialect, and learns from replies. */
interface Dialect {
  /** Ollama reads only max_tokens, and OpenAI's reasoning models reject it. */
  capField: 'max_tokens' | 'max_completion_tokens';
  /** How long a reply may be: a share of the context, the most that we ever allow, or all that the prompt leaves. */
  cap: 'share' | 'most' | 'rest';
  takesSchema: boolean;
  /** Unless told otherwise, Ollama lets a model think at length. */
  effort: 'low' | 'none' | undefined;
  /** Unless given one, Ollama sets the temperature to 1. OpenAI's reasoning models take none. */
  takesTemperature: boolean;
}

const FIRST_DIALECT: Dialect = {
  capField: 'max_tokens',
  cap: 'share',
  takesSchema: true,
  effort: 'low',
  takesTemperature: true,
};

const REJECTION_STATUSES = new Set([400, 413, 422]);

/** Thinking has used up the cap. Many of Ollama's models think as long on "low" as on "high", and stop only on "none". */
function afterCutShort(dialect: Dialect): Dialect {
  return dialect.cap === 'share' ? { ...dialect, cap: 'most', effort: dialect.effort && 'none' } : dialect;
}

/** The dialect to try after an error, if another may help. Each step drops a feature, so this cannot loop. */
function afterRejection(dialect: Dialect, { status, topic, words }: ServerError): Dialect | undefined {
  if (!REJECTION_STATUSES.has(status) || (topic && topic !== 'too-long')) return undefined;
  const { capField, cap, takesSchema, effort, takesTemperature } = dialect;
  if (cap === 'most' && (topic === 'too-long' || /tokens/i.test(words))) return { ...dialect, cap: 'rest' };
  if (topic === 'too-long') return undefined;
  if (capField === 'max_tokens' && words.includes('max_completion_tokens')) {
    return { ...dialect, capField: 'max_completion_tokens' };
  }
  if (takesSchema && /response_format|json_schema/.test(words)) return { ...dialect, takesSchema: false };
  if (takesTemperature && /temperature/i.test(words)) return { ...dialect, takesTemperature: false };
  if (effort === 'none') return { ...dialect, effort: 'low' };
  // Servers word a refusal of the effort in many ways, and some do not say which field they dislike.
  if (effort) return { ...dialect, effort: undefined };
  return takesTemperature ? { ...dialect, takesTemperature: false } : undefined;
}
