import { createHash } from 'node:crypto';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import { type Engagement, engagementOf } from '../store/engagement.ts';
import { type OwnPost, ownPostsById, ownPostsPage } from '../store/feed-pages.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Store } from '../store/store.ts';
import { cursorParts, type PagedPost, type PageRequest } from './newest.ts';

// Scores move, so no score can be a cursor. A cursor names a ranking instead, which is kept in the store, where every
// replica finds it. Decay alone never changes the order, so only a new post or a new count makes a new ranking.

const RANKED_POSTS = 300;
const HALF_LIFE_MS = 12 * HOUR_MS;
const LIKES_PER_REPOST = 2;
/** A cursor works for at least this long, and for at most twice as long. */
const KEEP_RANKING_MS = DAY_MS / 2;

const TOP_CURSOR = /^([\da-f]{16})\/(\d{1,4})$/;

export async function topPosts(store: Store, now: number, { cursor, limit }: PageRequest): Promise<PagedPost[]> {
  const [given, passed = 0] = cursorParts(TOP_CURSOR, cursor);
  const { name, ids } = given ? await savedRanking(store, given, now) : await currentRanking(store, now);
  const entries: PagedPost[] = [];
  // Posts may have been retracted since they were ranked.
  for (let place = Number(passed); place < ids.length && entries.length < limit; ) {
    const next = ids.slice(place, place + limit - entries.length);
    const posts = await ownPostsById(store, next);
    for (const id of next) {
      place += 1;
      const post = posts.get(id);
      if (post) entries.push({ uri: post.uri, cursor: `${name}/${place}` });
    }
  }
  return entries;
}

interface Ranking {
  name: string;
  ids: string[];
}

/** An expired ranking is empty: starting over would show the reader the same posts again. */
async function savedRanking(store: Store, name: string, now: number): Promise<Ranking> {
  return { name, ids: (await readNote(store, `ranking ${name}`, now)) ?? [] };
}

async function currentRanking(store: Store, now: number): Promise<Ranking> {
  const posts = await ownPostsPage(store, { limit: RANKED_POSTS });
  const counts = await engagementOf(
    store,
    posts.map(({ id }) => id),
  );
  const ids = posts
    .map((post) => ({ id: post.id, score: scoreOf(post, counts.get(post.id)) }))
    .sort((a, b) => b.score - a.score)
    .map(({ id }) => id);
  const name = createHash('sha256').update(ids.join()).digest('hex').slice(0, 16);
  if (!(await readNote(store, `ranking ${name}`, now + KEEP_RANKING_MS))) {
    await writeNote(store, `ranking ${name}`, ids, now + 2 * KEEP_RANKING_MS);
  }
  return { name, ids };
}

/** The logarithm of approval that halves with each half-life of age, less a term that is the same for every post. */
function scoreOf({ postedAt }: OwnPost, counts: Engagement | undefined): number {
  const approval = counts ? counts.likes + LIKES_PER_REPOST * counts.reposts : 0;
  return Math.log2(1 + approval) + postedAt / HALF_LIFE_MS;
}
