import { afterEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { createHttpClient } from '../../src/net/client.ts';
import { THOUGHT_TOKENS } from '../support/gemini.ts';
import { countTokens } from '../support/model-answers.ts';
import { MODELS, modelBench, QUESTION } from '../support/models.ts';

const [FIRST, SECOND] = MODELS;

afterEach(() => vi.unstubAllEnvs());

describe('a request', () => {
  test.each([
    ['gemini-3.1-flash-lite', { thinkingLevel: 'LOW' }],
    ['models/gemini-3.8-flash', { thinkingLevel: 'LOW' }],
    ['gemini-4-neon', { thinkingLevel: 'LOW' }],
    ['gemini-flash-latest', { thinkingLevel: 'LOW' }],
    ['gemma-4-31b-it', { thinkingLevel: 'MINIMAL' }],
    ['gemini-2.5-flash-lite', undefined],
  ])('to %s has a thinking level that it takes, and no sampling fields', async (model, thinkingConfig) => {
    const { chain, gemini } = await modelBench({ models: [model] });
    expect((await chain().ask(QUESTION)).kind).toBe('answered');
    expect(gemini.calls[0].body.generationConfig).toEqual({
      maxOutputTokens: 8192,
      responseMimeType: 'application/json',
      responseJsonSchema: expect.objectContaining({ required: ['ok'] }),
      thinkingConfig,
    });
  });

  test('leaves out the keywords that Gemini ignores, and enforces them locally', async () => {
    const { chain, gemini } = await modelBench({ answer: () => ({ pattern: 'ab' }) });
    gemini.script({ text: '{"pattern":"abcd"}' });
    const schema = z.object({ pattern: z.string().max(3).regex(/^a/) });
    expect((await chain().ask({ ...QUESTION, schema })).value).toEqual({ pattern: 'ab' });
    expect(gemini.calls[0].schema.properties).toEqual({ pattern: { type: 'string' } });
  });

  test('goes through the given fetch, whatever GOOGLE_* variables say', async () => {
    const http = createHttpClient({ allowHosts: [], timeoutMs: 30_000, env: {} });
    const spy = vi.fn(http.serviceFetch);
    const { chain, gemini } = await modelBench({ fetch: spy });
    vi.stubEnv('GOOGLE_GENAI_USE_VERTEXAI', 'true');
    vi.stubEnv('GOOGLE_API_KEY', 'someone-elses-key');
    vi.stubEnv('GOOGLE_GEMINI_BASE_URL', `${gemini.url}/elsewhere`);
    expect((await chain().ask(QUESTION)).kind).toBe('answered');
    expect(spy.mock.calls.map(([url]) => url)).toEqual([`${gemini.url}/v1beta/models/${FIRST}:generateContent`]);
    await http.close();
  });
});

describe('a reply', () => {
  test('loses its thoughts, which are billed as output', async () => {
    const { chain, gemini } = await modelBench();
    const run = chain();
    await run.ask(QUESTION);
    const { inputTokens } = gemini.calls[0];
    const outputTokens = THOUGHT_TOKENS + countTokens('{"ok":true}');
    expect(run.calls).toMatchObject([{ reply: '{"ok":true}', inputTokens, outputTokens, error: null, cached: false }]);
    expect(run.calls[0].costUsd).toBeCloseTo((inputTokens * 0.25 + outputTokens * 1.5) / 1e6, 12);
  });

  test('is priced by the model that served', async () => {
    const run = (await modelBench({ models: ['gemini-3.5-flash'] })).chain();
    await run.ask(QUESTION);
    const [{ inputTokens, outputTokens, costUsd }] = run.calls;
    expect(costUsd).toBeCloseTo((inputTokens * 0.75 + outputTokens * 3.75) / 1e6, 12);
    expect(run.notices).toEqual([]);
  });

  test('from an unlisted model is priced as the dearest, which is said once', async () => {
    const { chain, gemini, errors } = await modelBench();
    gemini.script({ modelVersion: 'gemini-9-xenon', times: 2 });
    const run = chain();
    await run.ask(QUESTION);
    await chain().ask(QUESTION);
    const [{ inputTokens, outputTokens, costUsd }] = run.calls;
    expect(costUsd).toBeCloseTo((inputTokens * 4 + outputTokens * 20) / 1e6, 12);
    expect(errors).toEqual([expect.stringContaining('gemini-9-xenon has no listed price')]);
  });

  test('without usage figures is still charged', async () => {
    const { chain, gemini } = await modelBench();
    const candidate = { content: { parts: [{ text: '{"ok":true}' }] }, finishReason: 'STOP' };
    gemini.script({ status: 200, body: { candidates: [candidate] } });
    const run = chain();
    expect((await run.ask(QUESTION)).model).toBe(FIRST);
    expect(run.calls[0].costUsd).toBeGreaterThan(0);
  });

  const finishes = `SAFETY RECITATION LANGUAGE OTHER BLOCKLIST PROHIBITED_CONTENT SPII ESCALATION
    FINISH_REASON_UNSPECIFIED IMAGE_SAFETY MALFORMED_FUNCTION_CALL NOT_INVENTED_YET`.split(/\s+/);
  const blocks = ['SAFETY', 'OTHER', 'BLOCKLIST', 'PROHIBITED_CONTENT', 'IMAGE_SAFETY'];

  test.each([...finishes.map((finishReason) => ({ finishReason })), ...blocks.map((blockReason) => ({ blockReason }))])(
    'with %j sends that question, and no other, to the next model',
    async (fault) => {
      const { chain, gemini, asked } = await modelBench();
      gemini.script(fault);
      const run = chain();
      await run.ask(QUESTION);
      await run.ask(QUESTION);
      expect(asked()).toEqual([FIRST, SECOND, FIRST]);
      expect(run.calls[0].error).toContain(Object.values(fault)[0]);
    },
  );

  test.each([
    { finishReason: 'MAX_TOKENS' },
    { finishReason: 'CONTINUATION' },
    { finishReason: 'MALFORMED_RESPONSE' },
    { status: 200, body: {} },
  ])('with %j is not trusted, and is asked for again', async (fault) => {
    const { chain, gemini, asked } = await modelBench();
    gemini.script(fault);
    await chain().ask(QUESTION);
    expect(asked()).toEqual([FIRST, FIRST]);
  });
});
