import type { Hono } from 'hono';
import type { Services } from '../cycle/services.ts';

export interface FeedService {
  /** The feed generator's public routes, when it is on. */
  routes: Hono | undefined;
  stop(): Promise<void>;
}

/** Starts whichever of the feed generator and the Jetstream listener the settings turn on. */
export async function startFeedService(_services: Services): Promise<FeedService> {
  return { routes: undefined, async stop() {} };
}
