import type { Clock } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import type { Store } from '../store/store.ts';
import { geminiModel } from './gemini.ts';
import { type Model, OPENAI_PREFIX } from './model.ts';
import { openaiModel } from './openai.ts';
import type { Prices } from './prices.ts';

export interface ChainOptions {
  /** In the order to try them. */
  models: string[];
  gemini: { apiKey?: string; baseUrl?: string };
  openai: { baseUrl?: string; apiKey?: string; contextTokens: number };
  /** For one call. */
  timeoutMs: number;
  budget: { dailyCalls: number; dailyUsd: number; timeZone: string; usableShare?: number };
  prices: Prices;
  store: Store;
  fetch: typeof fetch;
  clock: Clock;
  log: Log;
  signal?: AbortSignal;
  cache?: { get(key: string): Promise<string | undefined>; set(key: string, value: string): Promise<void> };
  sleep?: (ms: number, signal?: AbortSignal) => Promise<void>;
}

/** Undefined when its service is not set up: Gemini needs a key, and the other endpoint an address. */
export function modelNamed(name: string, options: ChainOptions): Model | undefined {
  const { gemini, openai } = options;
  if (name.startsWith(OPENAI_PREFIX)) {
    return openai.baseUrl ? openaiModel(name, { ...openai, baseUrl: openai.baseUrl }, options) : undefined;
  }
  return gemini.apiKey ? geminiModel(name, { ...gemini, apiKey: gemini.apiKey }, options) : undefined;
}
