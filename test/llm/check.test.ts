import { expect, test } from 'vitest';
import { checkModels } from '../../src/llm/check.ts';
import { modelBench, QUESTION } from '../support/models.ts';

test('reports on each model with one call, and gives the fix for each failure', async () => {
  const models = ['gemini-3.5-flash', 'gemini-2.0-flash', 'gemini-3.8-flash', 'openai:llama3.2'];
  const { options, gemini, asked } = await modelBench({ models });
  gemini.script({ fault: 'overloaded', model: 'gemini-3.8-flash' });
  expect(await checkModels(options)).toEqual([
    { model: models[0], ok: true, detail: expect.stringContaining('served by gemini-3.6-flash') },
    { model: models[1], ok: false, detail: expect.stringContaining('404'), fix: expect.stringContaining('Replace') },
    { model: models[2], ok: false, detail: expect.stringContaining('503'), fix: 'Try again in a minute.' },
    { model: models[3], ok: true, detail: expect.stringContaining('no listed price') },
  ]);
  expect(asked()).toEqual(models.slice(0, 3));
});

test('names the missing setting without calling', async () => {
  const { options } = await modelBench({ models: ['gemini-3.6-flash', 'openai:llama3.2'] });
  const checks = await checkModels({ ...options, gemini: {}, openai: { contextTokens: 4096 } });
  expect(checks.map(({ ok, detail }) => [ok, detail])).toEqual([
    [false, 'no API key is set'],
    [false, 'no endpoint is set'],
  ]);
});

test.each(['no-credit', 'retired'])('ignores a remembered %s, and clears it on success', async (fault) => {
  const { options, gemini, chain } = await modelBench({ models: ['gemini-3.6-flash'] });
  gemini.script(fault);
  expect((await chain().ask(QUESTION)).kind).toBe('unanswered');
  expect(await checkModels(options)).toMatchObject([{ ok: true }]);
  expect((await chain().ask(QUESTION)).kind).toBe('answered');
});

test('asks for a real post, and fails a model that never finishes one', async () => {
  const { options, openai } = await modelBench({ models: ['openai:llama3.2'], server: { thinking: { usual: 9000 } } });
  expect(await checkModels(options)).toMatchObject([
    { ok: false, detail: expect.stringContaining('length'), fix: expect.stringContaining('thinks less') },
  ]);
  expect(openai.calls.map(({ task }) => task)).toEqual(['write', 'write']);
});

test('passes a model that needs the second try that a cycle gives it, and says so', async () => {
  const { options } = await modelBench({ models: ['openai:llama3.2'], server: { thinking: { usual: 2000 } } });
  expect(await checkModels(options)).toMatchObject([{ ok: true, detail: expect.stringMatching(/second try.*length/) }]);
});

test.each([
  ['late-no-credit', 'Add credit'],
  ['late-outage', 'Try again'],
  ['key-limit', 'SKYDESK_OPENAI_API_KEY'],
  [{ status: 400, body: [{ error: { code: 400, message: 'llama9 is not a valid model ID' } }] }, 'Correct its name'],
  [{ status: 400, body: { object: 'error', message: 'The maximum context length is 2048.' } }, 'CONTEXT_TOKENS'],
  [{ status: 403, body: '<h1>Flagged by the firewall</h1>' }, 'SKYDESK_OPENAI_BASE_URL'],
  ['html-page', 'SKYDESK_OPENAI_BASE_URL'],
])('the fix for %j is about "%s"', async (fault, fix) => {
  const { options, openai } = await modelBench({ models: ['openai:llama3.2'] });
  openai.script(fault);
  expect(await checkModels(options)).toMatchObject([{ ok: false, fix: expect.stringContaining(fix) }]);
});
