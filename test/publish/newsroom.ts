import sharp from 'sharp';
import { inject, onTestFinished } from 'vitest';
import { composeText } from '../../src/compose/post-text.ts';
import { linkKey } from '../../src/net/canonical.ts';
import { createBlueskyAccount } from '../../src/publish/bluesky/account.ts';
import { blueskyDestination } from '../../src/publish/bluesky/destination.ts';
import { sessionFile } from '../../src/publish/bluesky/sessions.ts';
import { syncHistory } from '../../src/publish/bluesky/sync.ts';
import { mastodonDestination } from '../../src/publish/mastodon/destination.ts';
import { flushOutbox, newPostId, saveDraft } from '../../src/publish/outbox.ts';
import { retract } from '../../src/publish/retract.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { createRedactor } from '../../src/runtime/secrets.ts';
import { postsByLink } from '../../src/store/history.ts';
import { findPost, sparsePost } from '../../src/store/posts.ts';
import { LINK_CLOSING_STATUSES } from '../../src/stories/told.ts';
import { createAccount } from '../support/bluesky.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { temporaryFolder } from '../support/folder.ts';
import { startMastodon } from '../support/mastodon.ts';
import { temporaryStore } from '../support/store.ts';

export const STALE_AFTER_MS = 3 * HOUR_MS;
const TERMS = {
  log: silentLog,
  redact: createRedactor([]),
  staleAfterMs: STALE_AFTER_MS,
  mayPost: true,
  isPaused: async () => false,
};
export const GATES = 'app.bsky.feed.threadgate';

export const JPEG = await sharp({ create: { width: 32, height: 18, channels: 3, background: 'teal' } })
  .jpeg()
  .toBuffer();

export const FERRY = {
  title: 'Port Averly ferry resumes after harbour dredging',
  summary: 'The Port Averly ferry sails again after a £4m dredging of the harbour.',
  url: 'https://courier.example/ferry?id=7&page=1',
};
export const COMET = {
  title: 'Amateur astronomer finds a comet from her garden',
  summary: 'A retired teacher has found a comet with a home-made telescope.',
  url: 'https://gazette.example/comet',
};

export async function draftOf({ jpeg = null, ...fields } = {}) {
  const story = { ...FERRY, tag: 'Économie', ...fields };
  const post = sparsePost({
    id: await newPostId(),
    status: 'queued',
    origin: 'cycle',
    createdAt: Date.now(),
    language: 'en-GB',
    description: 'From our correspondent.',
    lead: story.summary,
    ...composeText(story),
    ...story,
  });
  return { post, linkKeys: [linkKey(post.url)], jpeg };
}

/** A fresh account behind a fault proxy, with a store. Each call builds its clients anew, as a new process would. */
export async function openNewsroom({ replies = ['everyone'], mastodon: mastodonOptions = undefined } = {}) {
  const stateDir = temporaryFolder();
  const owner = await createAccount(inject('blueskyUrl'));
  const proxy = await startFaultProxy(inject('blueskyUrl'));
  let skippedMs = 0;
  const clock = () => Date.now() + skippedMs;
  const mastodon = mastodonOptions && (await startMastodon({ clock, ...mastodonOptions }));
  onTestFinished(() => Promise.all([proxy.close(), mastodon?.close()]));

  const room = {
    stateDir,
    owner,
    proxy,
    mastodon,
    clock,
    store: await temporaryStore({ stateDir }),
    pass(ms) {
      skippedMs += ms;
    },
    account(options = {}) {
      const login = { service: proxy.url, handle: owner.handle, password: owner.password };
      const sessions = sessionFile(stateDir, 'default');
      return createBlueskyAccount({ ...login, sessions, fetch, log: silentLog, clock, ...options });
    },
    destinations(options = {}) {
      const others = mastodon ? [mastodonDestination({ ...mastodon, visibility: 'unlisted', fetch })] : [];
      return [...others, blueskyDestination(room.account(options), { replies })];
    },
    async draft(fields = {}) {
      const draft = await draftOf({ createdAt: clock(), ...fields });
      await saveDraft(room.store, draft, clock());
      return draft.post;
    },
    async flush(overrides = {}) {
      const lock = await room.store.engine.tryLock('publish');
      const deps = { store: room.store, lock, clock, ...TERMS };
      return flushOutbox({ ...deps, destinations: room.destinations(), ...overrides }).finally(() => lock.release());
    },
    /** A flush, told as in 'bluesky sent'. */
    async results(overrides = {}) {
      return (await room.flush(overrides)).map(({ destination, result }) => `${destination} ${result}`);
    },
    /** A flush that ends, as if killed, once Bluesky has answered the first write to `collection`, or just before. */
    crash(when, collection = 'app.bsky.feed.post') {
      return new Promise((crashed) => {
        async function dying(url, init) {
          if (!(url.pathname.endsWith('putRecord') && JSON.parse(Buffer.from(init.body)).collection === collection)) {
            return fetch(url, init);
          }
          if (when === 'after') await fetch(url, init);
          crashed();
          return new Promise(() => {});
        }
        const lock = { async assertHeld() {} };
        const destinations = room.destinations({ fetch: dying });
        const deps = { store: room.store, lock, clock, ...TERMS };
        flushOutbox({ ...deps, destinations });
      });
    },
    /** A flush that gives up on its write, which the proxy holds back until `deliverHung`. */
    flushWithHungWrite() {
      const impatience = new AbortController();
      proxy.fail('putRecord', { kind: 'hang', before: () => impatience.abort() });
      const impatient = (url, init) =>
        fetch(url, url.pathname.endsWith('putRecord') ? { ...init, signal: impatience.signal } : init);
      return room.results({ destinations: room.destinations({ fetch: impatient }) });
    },
    retract: ({ id }) => retract({ store: room.store, destinations: room.destinations(), ...TERMS }, id),
    sync: () => syncHistory({ account: room.account(), store: room.store, clock }),
    stored: ({ id }) => findPost(room.store, id),
    blocks: async (url) => (await postsByLink(room.store, [linkKey(url)], LINK_CLOSING_STATUSES)).size > 0,
  };
  return room;
}
