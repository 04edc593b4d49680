import { describe, expect, test } from 'vitest';
import { totalUsage } from '../../src/llm/call.ts';
import { spendSince } from '../../src/store/spend.ts';
import { quotaFailure } from '../support/gemini.ts';
import { MODELS, modelBench, QUESTION } from '../support/models.ts';

const [FIRST, SECOND, THIRD] = MODELS;

describe('the chain', () => {
  test('does not exist when no model has its service set up', async () => {
    const { chain } = await modelBench();
    expect(chain({ gemini: {} })).toBeUndefined();
    expect(chain({ models: ['openai:llama3.2'], openai: { contextTokens: 4096 } })).toBeUndefined();
  });

  test('goes on from Gemini to another provider when the key is wrong', async () => {
    const { chain, gemini, asked } = await modelBench({ models: [FIRST, SECOND, 'openai:llama3.2'] });
    const answer = await chain({ gemini: { apiKey: 'wrong', baseUrl: gemini.url } }).ask(QUESTION);
    expect(answer).toMatchObject({ kind: 'answered', model: 'openai:llama3.2' });
    expect(asked()).toEqual([FIRST]);
  });

  test.each([
    'drop',
    'html-page',
    'unknown-field',
    { status: 403, body: 'Denied by proxy' },
    { status: 404, body: 'No' },
  ])('leaves a model alone after %j, but only for that run', async (fault) => {
    const { chain, gemini, asked } = await modelBench();
    gemini.script(fault);
    const run = chain();
    await run.ask(QUESTION);
    await run.ask(QUESTION);
    await chain().ask(QUESTION);
    expect(asked()).toEqual([FIRST, SECOND, SECOND, FIRST]);
  });

  test('gives up on a model that hangs, and does not wait for it twice', async () => {
    const { chain, gemini } = await modelBench({ models: [FIRST], timeoutMs: 50 });
    gemini.script('hang');
    const run = chain();
    expect((await run.ask(QUESTION)).reason).toBe(`${FIRST}: no reply within 0.05 s`);
    expect((await run.ask(QUESTION)).reason).toContain('not tried again');
    expect(run.calls).toHaveLength(1);
  });

  test('stops a call in flight when the run is aborted, and tries no other model', async () => {
    const stop = new AbortController();
    const answer = () => new Promise(() => stop.abort(new Error('shutting down')));
    const { chain, asked } = await modelBench({ signal: stop.signal, answer });
    await expect(chain().ask(QUESTION)).rejects.toThrow('shutting down');
    expect(asked()).toEqual([FIRST]);
  });
});

describe('a reply that cannot be used', () => {
  const broken = ['broken-json', 'only-thinking', { text: '' }, { text: '{"ok":"perhaps"}' }, { text: 'null' }];

  test.each(broken)('%j gets one repair that says what was wrong', async (fault) => {
    const { chain, gemini } = await modelBench();
    gemini.script(fault);
    const run = chain();
    expect(await run.ask(QUESTION)).toMatchObject({ value: { ok: true }, model: FIRST, notes: [expect.any(String)] });
    expect(gemini.calls[1].prompt).toContain(run.calls[0].error);
  });

  test('goes to the next model after a failed repair, and then unanswered', async () => {
    const { chain, gemini, asked } = await modelBench();
    gemini.script({ fault: 'broken-json', times: Infinity });
    const run = chain();
    expect((await run.ask(QUESTION)).reason).toContain(`${THIRD}: the reply was not valid JSON`);
    expect(asked()).toEqual([FIRST, FIRST, SECOND, SECOND, THIRD, THIRD]);
    expect(run.calls.every(({ costUsd }) => costUsd > 0)).toBe(true);
  });

  test('is mended without another call when it is only fenced', async () => {
    const { chain, gemini, asked } = await modelBench();
    gemini.script('fenced-json');
    expect((await chain().ask(QUESTION)).value).toEqual({ ok: true });
    expect(asked()).toEqual([FIRST]);
  });
});

describe('a busy model', () => {
  test.each(['minute-quota', 'overloaded', 'internal', 'bad-gateway'])(
    '%s: another serves, with no wait',
    async (fault) => {
      const bench = await modelBench();
      bench.gemini.script(fault);
      const run = bench.chain();
      await run.ask(QUESTION);
      await run.ask(QUESTION);
      bench.now += 17_000;
      await run.ask(QUESTION);
      expect(bench.asked()).toEqual([FIRST, SECOND, SECOND, FIRST]);
      expect(bench.sleeps).toEqual([]);
    },
  );

  test.each([
    ['whole seconds', 'minute-quota', 17_000],
    ['a fraction', quotaFailure({ retryDelay: '1.5s' }), 1500],
    ['milliseconds', quotaFailure({ retryDelay: '250ms' }), 250],
    ['a per-minute quota without a delay', quotaFailure({ per: 'Minute' }), 60_000],
    ['no details', quotaFailure(), 60_000],
    ['an overload', 'overloaded', 2000],
  ])('is waited for when it is the only one: %s', async (_, fault, waitMs) => {
    const { chain, gemini, sleeps } = await modelBench({ models: [FIRST] });
    gemini.script(fault);
    expect((await chain().ask(QUESTION)).kind).toBe('answered');
    expect(sleeps).toEqual([waitMs]);
  });

  test('waits only for the model that will be free first', async () => {
    const { chain, gemini, sleeps, asked } = await modelBench({ models: [FIRST, SECOND] });
    gemini.script('minute-quota', 'overloaded');
    await chain().ask(QUESTION);
    expect(sleeps).toEqual([2000]);
    expect(asked()).toEqual([FIRST, SECOND, SECOND]);
  });

  test.each([
    ['overload', { fault: 'overloaded' }, [2000, 2000]],
    ['a minute', quotaFailure({ per: 'Minute' }), [60_000]],
    ['two minutes', quotaFailure({ retryDelay: '120s' }), []],
  ])('bounds its waits, and does not repeat them for the next question: %s', async (_, fault, waits) => {
    const { chain, gemini, sleeps } = await modelBench({ models: [FIRST] });
    gemini.script({ ...fault, times: Infinity });
    const run = chain();
    expect((await run.ask(QUESTION)).kind).toBe('unanswered');
    expect((await run.ask(QUESTION)).kind).toBe('unanswered');
    expect(sleeps).toEqual(waits);
  });

  test('stops waiting when the run is aborted', async () => {
    const stop = new AbortController();
    const { chain, gemini, options } = await modelBench({ models: [FIRST], signal: stop.signal, sleep: undefined });
    gemini.script(quotaFailure({ per: 'Minute' }));
    const log = { ...options.log, info: () => setImmediate(() => stop.abort()) };
    await expect(chain({ log }).ask(QUESTION)).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('the cache', () => {
  async function cachedBench() {
    const entries = new Map();
    const cache = { get: async (key) => entries.get(key), set: async (key, value) => void entries.set(key, value) };
    return Object.assign(await modelBench({ cache }), { entries });
  }

  test('serves a repeat for nothing, marked and with its token counts, even past the budget', async () => {
    const { chain, asked, options } = await cachedBench();
    const [paid, free] = [chain(), chain({ budget: { ...options.budget, dailyCalls: 1 } })];
    await paid.ask(QUESTION);
    expect((await free.ask(QUESTION)).value).toEqual({ ok: true });
    expect(free.calls).toEqual([{ ...paid.calls[0], cached: true, costUsd: 0 }]);
    expect(asked()).toEqual([FIRST]);
    expect(await spendSince(options.store, '2026-12-10')).toEqual([{ day: '2026-12-10', ...totalUsage(paid.calls) }]);
  });

  test('misses for another prompt, another model, a failed call or a damaged entry', async () => {
    const { chain, gemini, asked, entries } = await cachedBench();
    gemini.script('blocked-prompt');
    await chain({ models: [FIRST] }).ask(QUESTION);
    await chain().ask(QUESTION);
    await chain().ask({ ...QUESTION, prompt: () => 'And now?' });
    await chain({ models: [SECOND] }).ask(QUESTION);
    for (const key of entries.keys()) entries.set(key, '{"text":');
    await chain().ask(QUESTION);
    expect(asked()).toEqual([FIRST, FIRST, FIRST, SECOND, FIRST]);
  });
});
