import type { Hono } from 'hono';
import { hasRules } from '../config/custom-feeds.ts';
import type { Services } from '../cycle/services.ts';
import { generatorFor, publisherFor } from '../feedgen/generator.ts';

export interface FeedService {
  /** The feed generator's public routes, when it is on. */
  routes: Hono | undefined;
  stop(): Promise<void>;
}

/** Starts whichever of the feed generator and the Jetstream listener the settings turn on, and loads only that. */
export async function startFeedService(services: Services): Promise<FeedService> {
  const { feedHostname, jetstreamUrl } = services.settings;
  const routes = feedHostname ? await routesFor(services) : undefined;
  const listener = jetstreamUrl ? await listenTo(jetstreamUrl, services) : undefined;
  return { routes, stop: async () => listener?.stop() };
}

async function routesFor(services: Services): Promise<Hono> {
  const { http, log, settings } = services;
  const generator = await generatorFor(services);
  const { feedRoutes } = await import('../feedgen/routes.ts');
  log.info({ stage: 'feeds' }, `Serving ${generator.feeds.length} feeds as ${generator.serviceDid}`);
  return feedRoutes({ ...generator, http, log, plcUrl: settings.plcUrl });
}

async function listenTo(jetstreamUrl: string, services: Services): Promise<Pick<FeedService, 'stop'>> {
  const { settings, store, clock, log, http } = services;
  const { startListener } = await import('../audience/jetstream/listener.ts');
  return startListener({
    jetstreamUrl,
    store,
    clock,
    log,
    guard: http.guard,
    retention: settings,
    feeds: settings.customFeeds.filter(hasRules),
    sharedLinkDomains: settings.sharedLinkDomains,
    conversation: settings.feedHostname !== undefined,
    ownDid: publisherFor(services),
  });
}
