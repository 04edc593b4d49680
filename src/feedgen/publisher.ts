import { z } from 'zod';
import { did } from '../config/custom-feeds.ts';
import { BLUESKY_ENTRYWAY, resolveHandleUrl } from '../publish/bluesky/identity.ts';
import { type Clock, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { latestOwnUri } from '../store/feed-pages.ts';
import { type Notes, readNote, writeNote } from '../store/notes.ts';
import type { Store } from '../store/store.ts';

const KNOWN_FOR_MS = MINUTE_MS;
const UNKNOWN_FOR_MS = 10 * SECOND_MS;
const LOOK_UP_TIMEOUT_MS = 2 * SECOND_MS;

interface PublisherOptions {
  store: Store;
  clock: Clock;
  fetch: typeof fetch;
  blueskyService?: string;
  blueskyHandle?: string;
  feedPublisherDid?: string;
}

export type PublisherDid = () => Promise<string | undefined>;

export function rememberPublisher(store: Store, publisher: Notes['feed-publisher']): Promise<void> {
  return writeNote(store, 'feed-publisher', publisher);
}

/** Finds the DID of the account that publishes the feeds. It never logs in, and asks Bluesky only as a last resort. */
export function publisherFinder(options: PublisherOptions): PublisherDid {
  let answer: Promise<string | undefined> | undefined;
  let askAgainAt = 0;
  return () => {
    const now = options.clock();
    if (answer && now < askAgainAt) return answer;
    askAgainAt = now + UNKNOWN_FOR_MS;
    answer = findPublisher(options).then(
      (found) => {
        if (found) askAgainAt = now + KNOWN_FOR_MS;
        return found;
      },
      (error: unknown) => {
        answer = undefined;
        throw error;
      },
    );
    return answer;
  };
}

async function findPublisher(options: PublisherOptions): Promise<string | undefined> {
  const { store, blueskyHandle: handle, feedPublisherDid } = options;
  if (feedPublisherDid) return feedPublisherDid;
  const remembered = await readNote(store, 'feed-publisher', options.clock());
  if (remembered && (!handle || remembered.handle === handle)) return remembered.did;
  const author = (await latestOwnUri(store))?.split('/')[2];
  if (author || !handle) return author;
  const resolved = await resolveHandle(options, handle).catch(() => undefined);
  if (resolved) await rememberPublisher(store, { handle, did: resolved });
  return resolved;
}

async function resolveHandle({ fetch, blueskyService }: PublisherOptions, handle: string): Promise<string> {
  const url = resolveHandleUrl(blueskyService ?? BLUESKY_ENTRYWAY, handle);
  const response = await fetch(url, { signal: AbortSignal.timeout(LOOK_UP_TIMEOUT_MS) });
  return z.object({ did }).parse(await response.json()).did;
}
