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

  test.each(['openai', 'json-only'])("learns the %s server's dialect from one rejection", async (flavour) => {
    const { chain, openai } = await modelBench({ models, server: { flavour } });
    const run = chain();
    expect((await run.ask(QUESTION)).kind).toBe('answered');
    expect((await run.ask(QUESTION)).kind).toBe('answered');
    expect(openai.calls).toHaveLength(3);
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
