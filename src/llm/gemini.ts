import type { GenerateContentResponse } from '@google/genai/web';
import type { Clock } from '../runtime/clock.ts';
import { geminiErrorFault, geminiFinishFault } from './gemini-faults.ts';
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
      ? { kind: 'declined', reason: `the prompt was blocked (${promptFeedback.blockReason})` }
      : geminiFinishFault(candidate?.finishReason, now),
  };
}
