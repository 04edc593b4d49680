import { describe, expect, test } from 'vitest';
import { modelBench, QUESTION } from '../support/models.ts';

const models = ['openai:llama3.2'];

describe('an OpenAI-compatible endpoint', () => {
  test.each(['', '/', '/v1', '/v1/', '/v1/chat/completions'])(
    'is found from a base URL ending in "%s"',
    async (ending) => {
      const { chain, openai } = await modelBench({ models });
      const run = chain({ openai: { baseUrl: new URL(openai.url).origin + ending, contextTokens: 4096 } });
      expect((await run.ask(QUESTION)).value).toEqual({ ok: true });
      expect(run.calls).toMatchObject([{ inputTokens: openai.calls[0].inputTokens, costUsd: 0 }]);
      expect(run.notices).toEqual([]);
    },
  );

  test('is shown the schema in the prompt too, since a grammar tells a model nothing', async () => {
    const { chain, openai } = await modelBench({ models });
    await chain().ask(QUESTION);
    expect(openai.calls[0].prompt).toContain(JSON.stringify(openai.calls[0].schema));
    expect(openai.calls[0].body.max_tokens).toBe(1024);
  });

  test('is asked for low effort and a low temperature', async () => {
    const { chain, openai } = await modelBench({ models, server: { thinking: { usual: 3000, low: 300 } } });
    expect((await chain().ask(QUESTION)).kind).toBe('answered');
    expect(openai.calls).toMatchObject([{ body: { reasoning_effort: 'low', temperature: 0.2 } }]);
  });

  test.each([
    [{ flavour: 'openai' }, 2, ['low', undefined]],
    [{ flavour: 'json-only' }, 1, ['low', 0.2]],
    [{ flavour: 'ollama', thinking: false }, 1, [undefined, 0.2]],
    [{ flavour: 'terse' }, 2, [undefined, undefined]],
  ])('learns the dialect of %j from %i rejections, and keeps what is taken', async (server, rejections, kept) => {
    const { chain, openai } = await modelBench({ models, server });
    const run = chain();
    expect((await run.ask(QUESTION)).kind).toBe('answered');
    expect((await run.ask(QUESTION)).kind).toBe('answered');
    expect(openai.calls).toHaveLength(2 + rejections);
    const { reasoning_effort, temperature } = openai.calls.at(-1).body;
    expect([reasoning_effort, temperature]).toEqual(kept);
  });

  test.each([
    ['needs more than the first cap', { thinking: { usual: 2500 } }],
    ['would fill the whole context', { thinking: { usual: 9000, none: 0 } }],
    ['is on a server that refuses a high cap', { flavour: 'vllm', thinking: { usual: 2500 } }],
  ])('gets an answer from a thinking model that %s, and is cut short only once', async (_name, server) => {
    const { chain } = await modelBench({ models, server });
    const run = chain();
    expect([(await run.ask(QUESTION)).kind, (await run.ask(QUESTION)).kind]).toEqual(['answered', 'answered']);
    expect(run.calls).toMatchObject([
      { error: expect.stringContaining('length'), outputTokens: 1024 },
      { error: null },
      { error: null },
    ]);
  });

  test('raises the cap when a server reports a cut reply as bad JSON', async () => {
    const { chain, openai } = await modelBench({ models });
    openai.script('json-cut-short');
    expect((await chain().ask(QUESTION)).kind).toBe('answered');
    expect(openai.calls.map(({ body }) => body.max_tokens)).toEqual([1024, 8192]);
  });

  test('gives up on a server that rejects every dialect', async () => {
    const { chain, openai } = await modelBench({ models });
    openai.script({ status: 400, body: { error: 'No.' }, times: Number.POSITIVE_INFINITY });
    expect((await chain().ask(QUESTION)).reason).toContain('rejected (HTTP 400: No.)');
    expect(openai.calls).toHaveLength(3);
  });

  test.each([
    ['moderated', 'the prompt was blocked'],
    [{ status: 400, body: { error: { code: 'content_filter', message: 'Filtered.' } } }, 'the prompt was blocked'],
    [{ fault: 'json-rejected', times: 2 }, 'not valid JSON'],
  ])('after %j the next question is still asked, in the same dialect', async (fault, reason) => {
    const { chain, openai } = await modelBench({ models });
    openai.script(fault);
    const run = chain();
    expect((await run.ask(QUESTION)).reason).toContain(reason);
    expect((await run.ask(QUESTION)).kind).toBe('answered');
    expect(openai.calls.at(-1).body).toEqual(openai.calls[0].body);
  });

  test('is not sent a prompt that it would cut', async () => {
    const { chain, openai } = await modelBench({ models });
    const answer = await chain().ask({ ...QUESTION, prompt: () => 'word '.repeat(4000) });
    expect(answer.reason).toContain('raise SKYDESK_OPENAI_CONTEXT_TOKENS');
    expect(openai.calls).toEqual([]);
  });

  test.each([
    ['inline-thinking', 'answered', 1, []],
    ['only-thinking', 'answered', 2, []],
    ['minute-quota', 'answered', 2, [7000]],
    ['overloaded', 'answered', 2, [2000]],
    ['late-outage', 'answered', 2, [2000]],
    ['error-in-choice', 'answered', 2, [2000]],
    [{ finishReason: 'error' }, 'answered', 2, [2000]],
    ['late-rate-limit', 'answered', 2, [60_000]],
    ['json-rejected', 'answered', 2, []],
    [
      { status: 200, body: { message: 'Success', choices: [{ message: { content: '{"ok":true}' } }] } },
      'answered',
      1,
      [],
    ],
    ['filtered', 'unanswered', 1, []],
    [{ refusal: 'I cannot help.' }, 'unanswered', 1, []],
    ['html-page', 'unanswered', 1, []],
    ['no-credit', 'unanswered', 1, []],
    [{ status: 400, body: { error: 'context length exceeded' } }, 'unanswered', 1, []],
  ])('after %j the question is %s in %i calls', async (fault, kind, calls, waits) => {
    const { chain, openai, sleeps } = await modelBench({ models });
    openai.script(fault);
    expect([(await chain().ask(QUESTION)).kind, openai.calls.length, sleeps]).toEqual([kind, calls, waits]);
  });

  test('remembers a model that was never pulled', async () => {
    const { chain, openai, errors } = await modelBench({ models: ['openai:qwen3:8b'] });
    await chain().ask(QUESTION);
    await chain().ask(QUESTION);
    expect(openai.calls.map(({ model }) => model)).toEqual(['qwen3:8b']);
    expect(errors).toEqual([expect.stringContaining('ollama pull')]);
  });

  test('keeps a key that the server quotes back out of reports, logs and the store', async () => {
    const { chain, options, errors } = await modelBench({ models, server: { key: 'the-right-key' } });
    const run = chain({ openai: { ...options.openai, apiKey: 'a-mistyped-key' } });
    const answer = await run.ask(QUESTION);
    const notes = await options.store.db.selectFrom('notes').selectAll().execute();
    expect(errors).toEqual([expect.stringContaining('the API key was refused')]);
    expect(JSON.stringify([answer, run.calls, errors, notes])).not.toContain('a-mistyped-key');
  });

  test('says that a keyed endpoint without a price is outside the dollar budget', async () => {
    const { chain, options, errors } = await modelBench({ models, server: { key: 'the-right-key' } });
    await chain({ openai: { ...options.openai, apiKey: 'the-right-key' } }).ask(QUESTION);
    expect(errors).toEqual([expect.stringContaining('counts as free')]);
  });
});
