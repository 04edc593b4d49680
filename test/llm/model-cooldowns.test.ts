import { describe, expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/runtime/clock.ts';
import { quotaFailure, startGemini } from '../support/gemini.ts';
import { MODELS, modelBench, QUESTION } from '../support/models.ts';

const [FIRST, SECOND] = MODELS;

describe('a lasting fault', () => {
  test.each([
    ['bad-key', 'GEMINI_API_KEY'],
    ['truncated-key', 'GEMINI_API_KEY'],
    ['blocked-key', 'GEMINI_API_KEY'],
    ['no-credit', 'Add credit'],
    ['region', 'billing'],
    [{ finishReason: 'PUP_LIMITED_DISABLED' }, 'restricted'],
  ])('%j stops every model on the key, in later runs too, and is said once', async (fault, fix) => {
    const { chain, gemini, asked, errors } = await modelBench();
    gemini.script(fault);
    const [first, second] = [chain(), chain()];
    for (const run of [first, first, second]) expect((await run.ask(QUESTION)).kind).toBe('unanswered');
    expect(asked()).toEqual([FIRST]);
    expect(errors).toEqual([expect.stringContaining(fix)]);
    expect([first.notices, second.notices]).toEqual([errors, []]);
  });

  test.each([
    ['retired', 'Replace it'],
    ['no-quota', 'a model that has a free tier'],
    ['daily-quota', 'midnight Pacific'],
    [quotaFailure({ retryDelay: '301s' }), 'Post less often'],
  ])('%j stops that model alone, in later runs too, and is said once', async (fault, fix) => {
    const { chain, gemini, asked, errors, sleeps } = await modelBench();
    gemini.script(fault);
    await chain().ask(QUESTION);
    await chain().ask(QUESTION);
    expect(asked()).toEqual([FIRST, SECOND, SECOND]);
    expect(errors).toEqual([expect.stringContaining(fix)]);
    expect(sleeps).toEqual([]);
  });

  test("lifts the day's quota at midnight Pacific, and says so again when it next runs out", async () => {
    const bench = await modelBench({ models: [FIRST] });
    bench.gemini.script({ fault: 'daily-quota', times: 2 });
    await bench.chain().ask(QUESTION);
    bench.now = Date.parse('2026-12-11T07:59:00Z');
    await bench.chain().ask(QUESTION);
    expect(bench.asked()).toHaveLength(1);
    bench.now = Date.parse('2026-12-11T08:00:00Z');
    await bench.chain().ask(QUESTION);
    expect([bench.asked().length, bench.errors.length]).toEqual([2, 2]);
  });

  test('is rechecked quietly now and then, and is news again only after a recovery', async () => {
    const bench = await modelBench();
    bench.gemini.script('no-credit', 'no-credit', 'ok', 'no-credit');
    const said = [];
    for (let hour = 0; hour < 4; hour++, bench.now += HOUR_MS) {
      await bench.chain().ask(QUESTION);
      said.push(bench.errors.length);
    }
    expect(said).toEqual([1, 1, 1, 2]);
  });

  test('does not hold back a changed key or address', async () => {
    const { chain, gemini, options } = await modelBench();
    await chain({ gemini: { apiKey: 'AQ.cut-short', baseUrl: gemini.url } }).ask(QUESTION);
    expect((await chain().ask(QUESTION)).kind).toBe('answered');

    gemini.script('blocked-key');
    await chain().ask(QUESTION);
    const other = await startGemini({ key: options.gemini.apiKey });
    expect((await chain({ gemini: { ...options.gemini, baseUrl: other.url } }).ask(QUESTION)).kind).toBe('answered');
    await other.close();
  });
});

describe('the daily budget', () => {
  test('stops at its calls across runs, says so once, and starts again at local midnight', async () => {
    const bench = await modelBench({ budget: { dailyCalls: 2, dailyUsd: 1, timeZone: 'Asia/Tokyo' } });
    const kinds = [];
    for (let run = 0; run < 4; run++) kinds.push((await bench.chain().ask(QUESTION)).kind);
    expect(kinds).toEqual(['answered', 'answered', 'unanswered', 'unanswered']);
    expect(bench.errors).toEqual([expect.stringContaining('2 model calls')]);
    bench.now += DAY_MS / 8;
    expect((await bench.chain().ask(QUESTION)).kind).toBe('answered');
  });

  test('counts repairs', async () => {
    const { chain, gemini, asked } = await modelBench({ budget: { dailyCalls: 1, dailyUsd: 1, timeZone: 'UTC' } });
    gemini.script('broken-json');
    expect((await chain().ask(QUESTION)).reason).toContain('budget');
    expect(asked()).toEqual([FIRST]);
  });

  test('stops paid models at its dollars, and lets a free one go on', async () => {
    const budget = { dailyCalls: 100, dailyUsd: 0.0001, timeZone: 'UTC' };
    const { chain } = await modelBench({ models: [FIRST, 'openai:llama3.2'], budget });
    expect((await chain().ask(QUESTION)).model).toBe(FIRST);
    expect((await chain().ask(QUESTION)).model).toBe('openai:llama3.2');
  });
});
