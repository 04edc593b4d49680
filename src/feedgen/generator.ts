import { loadSources } from '../collect/sources.ts';
import type { Settings } from '../config/schema.ts';
import type { Services } from '../cycle/services.ts';
import { topicsFor } from '../editor/built-in/classify.ts';
import { InputError } from '../runtime/errors.ts';
import { catalogue, type Feed } from './catalogue.ts';
import { type ServiceIdentity, serviceIdentity } from './documents.ts';
import { type PublisherDid, publisherFinder } from './publisher.ts';
import type { SkeletonSources } from './skeleton.ts';

type Generator = ServiceIdentity & SkeletonSources & { feeds: Feed[] };

/** The feed generator that the settings describe. */
export async function generatorFor(services: Services): Promise<Generator> {
  const { settings, store, clock } = services;
  if (!settings.feedHostname) {
    throw new InputError('Custom feeds are off. Set SKYDESK_FEED_HOSTNAME to the host name that serves them.');
  }
  const topics = topicsFor(settings, await loadSources(settings.feeds));
  return {
    ...serviceIdentity(settings.feedHostname, settings.feedServiceDid),
    feeds: catalogue({ ...settings, topics }),
    publisherDid: publisherFor(services),
    pinned: pinnedPost(settings),
    feedKeepHours: settings.feedKeepHours,
    store,
    clock,
  };
}

export function publisherFor({ settings, store, clock, http }: Services): PublisherDid {
  return publisherFinder({ ...settings, store, clock, fetch: http.serviceFetch });
}

function pinnedPost({ feedPinnedPost, blueskyHandle }: Settings): SkeletonSources['pinned'] {
  if (!feedPinnedPost) return undefined;
  const { author, rkey } = feedPinnedPost;
  if (author.startsWith('did:')) return { did: author, rkey };
  if (author === blueskyHandle) return { rkey };
  throw new InputError(`SKYDESK_FEED_PINNED_POST: ${author} is not BLUESKY_HANDLE. Write that account's DID instead.`);
}
