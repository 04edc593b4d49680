import type { GenerateContentResponse } from '@google/genai/web';
import { z } from 'zod';
import { type Clock, SECOND_MS, startOfNextDay } from '../runtime/clock.ts';
import { parseJson } from '../text/json.ts';
import { cooldown, type Fault, httpDetail, OVERLOAD_WAIT_MS, PER_MINUTE_WAIT_MS, rateLimit } from './fault.ts';
import { digest, failedGeneration, type Generation, MAX_OUTPUT_TOKENS, type Model } from './model.ts';
import { estimateTokens } from './tokens.ts';

const DEFAULT_BASE_URL = 'https://generativelanguage.googleapis.com';

/** Within the context of every model that the API serves, and below the size at which prices rise. */
const MAX_INPUT_TOKENS = 100_000;

export function geminiModel(
  name: string,
  { apiKey, baseUrl = DEFAULT_BASE_URL }: { apiKey: string; baseUrl?: string },
  { fetch, clock }: { fetch: typeof globalThis.fetch; clock: Clock },
): Model {
  const id = name.replace(/^models\//, '');
  return {
    name: id,
    service: digest(baseUrl, apiKey),
    maxInputTokens: MAX_INPUT_TOKENS,
    async generate({ prompt, schema, signal }) {
      // The Node build reads GOOGLE_* variables, which can send the key to Vertex AI or another host. This one does not.
      const { ApiError, GoogleGenAI, ThinkingLevel } = await import('@google/genai/web');
      const level = thinkingLevelOf(id);
      try {
        const response = await new GoogleGenAI({ apiKey, httpOptions: { baseUrl, fetch } }).models.generateContent({
          model: id,
          contents: [{ role: 'user', parts: [{ text: prompt }] }],
          config: {
            abortSignal: signal,
            maxOutputTokens: MAX_OUTPUT_TOKENS,
            responseMimeType: 'application/json',
            responseJsonSchema: schema,
            thinkingConfig: level && { thinkingLevel: ThinkingLevel[level] },
          },
        });
        return generationOf(response, id, prompt, clock());
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        return failedGeneration(id, geminiErrorFault(error.status, error.message, clock()));
      }
    },
  };
}

/** LOW is the lowest level that all of Gemini 3 and 4 take. Gemma 4 has no LOW, and Gemini 2.5 no levels. */
function thinkingLevelOf(id: string): 'LOW' | 'MINIMAL' | undefined {
  if (id.startsWith('gemma-4')) return 'MINIMAL';
  return id.startsWith('gemini-') && !/^gemini-[12]\./.test(id) ? 'LOW' : undefined;
}

function generationOf(response: GenerateContentResponse, id: string, prompt: string, now: number): Generation {
  const { candidates, promptFeedback, usageMetadata: usage, modelVersion } = response;
  const candidate = candidates?.[0];
  const text = (candidate?.content?.parts ?? []).map((part) => (part.thought ? '' : (part.text ?? ''))).join('');
  return {
    text,
    inputTokens: usage?.promptTokenCount ?? estimateTokens(prompt),
    outputTokens: (usage?.candidatesTokenCount ?? estimateTokens(text)) + (usage?.thoughtsTokenCount ?? 0),
    servedBy: modelVersion?.replace(/^models\//, '') || id,
    fault: promptFeedback?.blockReason
      ? { kind: 'blocked', reason: `the prompt was blocked (${promptFeedback.blockReason})` }
      : geminiFinishFault(candidate?.finishReason, now),
  };
}

const QUOTA_TIME_ZONE = 'America/Los_Angeles';
const STUDIO = 'https://aistudio.google.com';

const errorBody = z.object({
  error: z.object({
    message: z.string().catch(''),
    status: z.string().catch(''),
    details: z
      .array(
        z.object({
          reason: z.string().optional(),
          retryDelay: z.string().optional(),
          violations: z.array(z.object({ quotaId: z.string().optional() })).optional(),
        }),
      )
      .catch([]),
  }),
});
type GoogleError = z.infer<typeof errorBody>['error'];

function geminiErrorFault(status: number, body: string, now: number): Fault {
  const error = errorBody.safeParse(parseJson(body)).data?.error ?? { message: body, status: '', details: [] };
  const detail = httpDetail(status, error.message);

  if (status === 429) return quotaFault(error, detail, now);
  if (status >= 500) return { kind: 'busy', reason: `overloaded or down (${detail})`, waitMs: OVERLOAD_WAIT_MS };
  if (status === 402) {
    return cooldown('credit', now, `the prepaid credit is gone (${detail})`, `Add credit to the project at ${STUDIO}.`);
  }
  const isBadKey = error.details.some(({ reason }) => reason === 'API_KEY_INVALID');
  if (isBadKey || error.status === 'UNAUTHENTICATED' || error.status === 'PERMISSION_DENIED') {
    const fix = `Set GEMINI_API_KEY to the whole of a current key from ${STUDIO}/apikey.`;
    return cooldown('key', now, `the API key was refused (${detail})`, fix);
  }
  if (error.status === 'FAILED_PRECONDITION') {
    const fix = `Turn on billing for the project at ${STUDIO}.`;
    return cooldown('account', now, `the free tier is not offered in this country (${detail})`, fix);
  }
  if (error.status === 'NOT_FOUND') {
    const fix = 'Replace it in SKYDESK_MODELS with a current model from https://ai.google.dev/gemini-api/docs/models.';
    return cooldown('model', now, `the model is unknown, retired or closed to this key (${detail})`, fix);
  }
  // Without one of Google's status names, a 403 or 404 is a proxy's or a wrong address's, and says nothing of the key.
  const fix =
    error.status === 'INVALID_ARGUMENT'
      ? 'Use another model, or a newer Skydesk.'
      : 'Check GEMINI_BASE_URL and any proxy settings.';
  return { kind: 'failed', reason: `the request was rejected (${detail})`, fix };
}

/** As in Google's own client, a daily quota is looked for first: it comes with a misleading short retryDelay. */
function quotaFault({ message, details }: GoogleError, detail: string, now: number): Fault {
  if (/\blimit: 0(?!\.?\d)/.test(message)) {
    const fix = `Turn on billing at ${STUDIO}, or use a model that has a free tier.`;
    return cooldown('model', now, `this project has no quota for the model (${detail})`, fix);
  }
  if (details.some(({ violations }) => violations?.some(({ quotaId = '' }) => /PerDay|Daily/.test(quotaId)))) {
    return {
      kind: 'cooldown',
      cause: 'quota',
      reason: "the day's quota is used up",
      fix: 'It returns at midnight Pacific time. For more, turn on billing, add models to the chain or post less often.',
      until: startOfNextDay(now, QUOTA_TIME_ZONE),
    };
  }
  const [, amount, unit] =
    details.find(({ retryDelay }) => retryDelay)?.retryDelay?.match(/^(\d+(?:\.\d+)?)(m?s)$/) ?? [];
  return rateLimit(amount ? Number(amount) * (unit === 's' ? SECOND_MS : 1) : PER_MINUTE_WAIT_MS, now, detail);
}

/** Google adds finish reasons often, so only STOP is trusted. */
function geminiFinishFault(finishReason: string | undefined, now: number): Fault | undefined {
  switch (finishReason) {
    case 'STOP':
      return undefined;
    case undefined:
    case 'MAX_TOKENS':
    case 'CONTINUATION':
    case 'MALFORMED_RESPONSE':
      return { kind: 'unusable', reason: `the reply was not finished (${finishReason ?? 'no finish reason'})` };
    case 'PUP_LIMITED_DISABLED':
      return cooldown(
        'account',
        now,
        `Google has restricted the account (${finishReason})`,
        `See its notice at ${STUDIO}.`,
      );
    default:
      return { kind: 'blocked', reason: `the model stopped with ${finishReason}` };
  }
}
