import type { Configuration } from '../config/load.ts';
import type { ChainOptions } from '../llm/options.ts';
import { loadPrices } from '../llm/prices.ts';
import type { HttpClient } from '../net/client.ts';
import type { BlueskyAccount } from '../publish/bluesky/account.ts';
import type { Destination } from '../publish/destination.ts';
import { type Clock, SECOND_MS } from '../runtime/clock.ts';
import { InputError } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import type { Store } from '../store/store.ts';

/** The outside world, as app/services.ts builds it. Nothing here connects or logs in until it is used. */
export interface Services extends Configuration {
  log: Log;
  clock: Clock;
  /** Aborts every request under way. */
  signal: AbortSignal;
  store: Store;
  http: HttpClient;
  /** Undefined without credentials. */
  account: BlueskyAccount | undefined;
  destinations: Destination[];
}

/** For what cannot be done without logging in. */
export function requireAccount({ account }: Pick<Services, 'account'>): BlueskyAccount {
  if (!account) throw new InputError('This needs the account. Set BLUESKY_HANDLE and BLUESKY_APP_PASSWORD.');
  return account;
}

export async function modelOptionsFor(services: Services): Promise<ChainOptions> {
  const { settings, store, http, clock, log, signal } = services;
  return {
    models: settings.models,
    gemini: { apiKey: settings.geminiApiKey, baseUrl: settings.geminiBaseUrl },
    openai: {
      baseUrl: settings.openaiBaseUrl,
      apiKey: settings.openaiApiKey,
      contextTokens: settings.openaiContextTokens,
    },
    timeoutMs: Math.round(settings.modelTimeoutSeconds * SECOND_MS),
    budget: { dailyCalls: settings.dailyCalls, dailyUsd: settings.dailyUsd, timeZone: settings.timeZone },
    prices: await loadPrices(settings.pricesFile),
    fetch: http.serviceFetch,
    store,
    clock,
    log,
    signal,
  };
}
