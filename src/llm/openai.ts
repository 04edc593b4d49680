import { z } from 'zod';
import type { Clock } from '../runtime/clock.ts';
import { parseJson } from '../text/json.ts';
import { digest, failedGeneration, type Generation, MAX_OUTPUT_TOKENS, type Model, OPENAI_PREFIX } from './model.ts';
import { openaiErrorFault, openaiFinishFault } from './openai-faults.ts';
import type { JsonSchema } from './reply.ts';
import { estimateTokens } from './tokens.ts';

/** The share of the context that is kept for thinking, the reply and the server's chat template. */
const REPLY_SHARE = 0.25;

const completion = z.object({
  choices: z.array(
    z.object({
      message: z.object({ content: z.string().nullish(), refusal: z.string().nullish() }),
      finish_reason: z.string().nullish(),
    }),
  ),
  usage: z.object({ prompt_tokens: z.int(), completion_tokens: z.int() }).optional().catch(undefined),
});

/** What "compatible" servers disagree on. Ollama reads only max_tokens, and OpenAI's reasoning models reject it. */
interface Dialect {
  outputCap: 'max_tokens' | 'max_completion_tokens';
  takesSchema: boolean;
}

export function openaiModel(
  name: string,
  { baseUrl, apiKey, contextTokens }: { baseUrl: string; apiKey?: string; contextTokens: number },
  { fetch, clock }: { fetch: typeof globalThis.fetch; clock: Clock },
): Model {
  let dialect: Dialect = { outputCap: 'max_tokens', takesSchema: true };

  async function send(content: string, schema: JsonSchema, signal: AbortSignal): Promise<Generation> {
    const response = await fetch(completionsUrl(baseUrl), {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(apiKey && { authorization: `Bearer ${apiKey}` }) },
      body: JSON.stringify({
        model: name.slice(OPENAI_PREFIX.length),
        messages: [{ role: 'user', content }],
        [dialect.outputCap]: Math.min(MAX_OUTPUT_TOKENS, Math.floor(contextTokens * REPLY_SHARE)),
        response_format: dialect.takesSchema
          ? { type: 'json_schema', json_schema: { name: 'reply', strict: true, schema } }
          : { type: 'json_object' },
      }),
      signal,
    });
    const body = await response.text();
    if (response.ok) return generationOf(body, name, content);

    const asked = response.status === 400 ? dialectAskedFor(body, dialect) : undefined;
    if (!asked) return failedGeneration(name, openaiErrorFault(response, body, clock()));
    dialect = asked;
    return send(content, schema, signal);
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

function dialectAskedFor(rejection: string, dialect: Dialect): Dialect | undefined {
  if (dialect.outputCap === 'max_tokens' && rejection.includes('max_completion_tokens')) {
    return { ...dialect, outputCap: 'max_completion_tokens' };
  }
  return dialect.takesSchema && /response_format|json_schema/.test(rejection)
    ? { ...dialect, takesSchema: false }
    : undefined;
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
