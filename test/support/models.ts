import { onTestFinished } from 'vitest';
import { z } from 'zod';
import { createModelChain } from '../../src/llm/chain.ts';
import { loadPrices } from '../../src/llm/prices.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { startGemini } from './gemini.ts';
import { startOpenai } from './openai.ts';
import { temporaryStore } from './store.ts';

export const MODELS = ['gemini-3.1-flash-lite', 'gemini-3.5-flash-lite', 'gemini-3.6-flash'];
export const QUESTION = { task: 'check', prompt: () => 'Is the line open?', schema: z.object({ ok: z.boolean() }) };

/** Both mock services, a store and a clock that only sleeping moves. Each `chain()` is a new run over them. */
export async function modelBench({ answer, server, ...settings } = {}) {
  const key = 'test-gemini-key';
  const gemini = await startGemini({ key, answer });
  const openai = await startOpenai({ answer, ...server });
  onTestFinished(() => Promise.all([gemini.close(), openai.close()]));
  const bench = { gemini, openai, now: Date.parse('2026-12-10T12:00:00Z'), sleeps: [], errors: [] };
  const options = {
    models: MODELS,
    gemini: { apiKey: key, baseUrl: gemini.url },
    openai: { baseUrl: openai.url, contextTokens: server?.contextTokens ?? 4096 },
    timeoutMs: 30_000,
    budget: { dailyCalls: 1000, dailyUsd: 10, timeZone: 'UTC' },
    prices: await loadPrices(),
    store: await temporaryStore(),
    fetch,
    clock: () => bench.now,
    log: { ...silentLog, error: (_, message) => bench.errors.push(message) },
    async sleep(ms) {
      bench.sleeps.push(ms);
      bench.now += ms;
    },
    ...settings,
  };
  return Object.assign(bench, {
    options,
    chain: (changes) => createModelChain({ ...options, ...changes }),
    asked: () => gemini.calls.map(({ model }) => model),
  });
}
