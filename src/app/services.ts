import type { Configuration } from '../config/load.ts';
import type { Settings } from '../config/schema.ts';
import type { Services } from '../cycle/services.ts';
import { createHttpClient, type HttpClient } from '../net/client.ts';
import { type BlueskyAccount, createBlueskyAccount } from '../publish/bluesky/account.ts';
import { blueskyDestination } from '../publish/bluesky/destination.ts';
import { sessionFile, sessionInStore } from '../publish/bluesky/sessions.ts';
import type { Destination } from '../publish/destination.ts';
import { type MastodonDestination, mastodonDestination } from '../publish/mastodon/destination.ts';
import { type Clock, SECOND_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { closeStore, openStore } from '../store/open.ts';

export interface ServiceOptions {
  log: Log;
  clock?: Clock;
  signal?: AbortSignal;
  /** Stand in for those of the settings. */
  destinations?: Destination[];
}

/** Builds the services from the settings, and closes them when the work is done. */
export async function withServices<T>(
  configuration: Configuration,
  { log, clock = Date.now, signal = new AbortController().signal, ...overrides }: ServiceOptions,
  work: (services: Services) => Promise<T>,
): Promise<T> {
  const { settings } = configuration;
  const store = await openStore(settings);
  const http = httpClientFor(configuration, signal);
  try {
    const account = accountFor(settings, { store, http, log, clock });
    const destinations = overrides.destinations ?? destinationsFor(settings, account, http);
    return await work({ ...configuration, log, clock, signal, store, http, account, destinations });
  } finally {
    await http.close();
    await closeStore(store);
  }
}

export function httpClientFor({ settings, env }: Configuration, signal?: AbortSignal): HttpClient {
  const timeoutMs = Math.round(settings.requestTimeoutSeconds * SECOND_MS);
  return createHttpClient({ allowHosts: settings.allowHosts, contact: settings.contact, timeoutMs, env, signal });
}

function accountFor(
  settings: Settings,
  { store, http, log, clock }: Pick<Services, 'store' | 'http' | 'log' | 'clock'>,
): BlueskyAccount | undefined {
  const { blueskyService: service, blueskyHandle: handle, blueskyAppPassword: password } = settings;
  if (!handle || !password) return undefined;
  // A host that uses PostgreSQL may have no disk, and would otherwise log in on every run.
  const sessions = settings.databaseUrl ? sessionInStore(store) : sessionFile(settings.stateDir, settings.bot);
  const appView = settings.blueskyAppView === 'none' ? undefined : settings.blueskyAppView;
  const network = { service, appView, plcUrl: settings.plcUrl, fetch: http.serviceFetch };
  return createBlueskyAccount({ ...network, handle, password, sessions, log, clock });
}

function destinationsFor(settings: Settings, account: BlueskyAccount | undefined, http: HttpClient): Destination[] {
  if (!account) return [];
  return [blueskyDestination(account, settings), mastodonFor(settings, http)].filter((one) => one !== undefined);
}

export function mastodonFor(settings: Settings, http: HttpClient): MastodonDestination | undefined {
  const { mastodonUrl: url, mastodonAccessToken: token, mastodonVisibility: visibility } = settings;
  return url && token ? mastodonDestination({ url, token, visibility, fetch: http.serviceFetch }) : undefined;
}
