import type { Agent } from '@atproto/api';
import { type Clock, DAY_MS, localTime, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import { followerHistory, saveEngagement, saveFollowers, unsettledPosts } from '../store/engagement.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { batches, type Store } from '../store/store.ts';

/** A little under an hour, so that an hourly schedule does not miss every other turn by a few seconds. */
const READ_EVERY_MS = 55 * MINUTE_MS;

/** A news post gathers next to nothing after this age, so a reading taken later is its last. */
const SETTLED_MS = 3 * DAY_MS;
const OLDEST_READ_MS = 14 * DAY_MS;

/** The most that `app.bsky.feed.getPosts` takes. */
const BATCH_POSTS = 25;
const TIME_LIMIT_MS = 30 * SECOND_MS;

interface EngagementDeps {
  /** Logged in. Called only when there is something to read. */
  agent: () => Promise<Agent>;
  store: Store;
  clock: Clock;
  log: Log;
  timeZone: string;
}

/** Stores recent posts' counts and the day's follower count, about once an hour. A failure is logged, never thrown. */
export async function refreshEngagement(deps: EngagementDeps): Promise<void> {
  function warn(error: unknown): void {
    deps.log.warn({ error: messageOf(error) }, 'Could not read likes and followers; the next try is in an hour');
  }

  try {
    const { store } = deps;
    const now = deps.clock();
    if (await readNote(store, 'engagement-read', now)) return;

    const { day } = localTime(now, deps.timeZone);
    const posts = await unsettledPosts(store, { since: now - OLDEST_READ_MS, settledMs: SETTLED_MS });
    if (posts.length === 0 && (await followerHistory(store, day)).length > 0) return;

    // Noted first, so that a failure or a crash waits its hour too.
    await writeNote(store, 'engagement-read', true, now + READ_EVERY_MS);
    const connection = { agent: await deps.agent(), store, signal: AbortSignal.timeout(TIME_LIMIT_MS) };
    await readFollowers(connection, day).catch(warn);
    for (const batch of batches(posts, BATCH_POSTS)) await readCounts(connection, batch, now);
  } catch (error) {
    warn(error);
  }
}

interface Connection {
  agent: Agent;
  store: Store;
  signal: AbortSignal;
}

async function readFollowers({ agent, store, signal }: Connection, day: string): Promise<void> {
  const { data } = await agent.app.bsky.actor.getProfile({ actor: agent.assertDid }, { signal });
  if (data.followersCount !== undefined) await saveFollowers(store, day, data.followersCount);
}

async function readCounts(
  { agent, store, signal }: Connection,
  posts: { id: string; uri: string }[],
  readAt: number,
): Promise<void> {
  const { data } = await agent.app.bsky.feed.getPosts({ uris: posts.map(({ uri }) => uri) }, { signal });
  const counts = posts.flatMap(({ id, uri }) => {
    // A deleted post is left out of the reply.
    const view = data.posts.find((post) => post.uri === uri);
    if (!view) return [];
    const { likeCount: likes = 0, repostCount: reposts = 0, replyCount: replies = 0, quoteCount: quotes = 0 } = view;
    return [{ postId: id, likes, reposts, replies, quotes, readAt }];
  });
  await saveEngagement(store, counts);
}
