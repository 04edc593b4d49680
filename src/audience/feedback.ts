import { DAY_MS } from '../runtime/clock.ts';
import { type RatedPost, ratedPosts } from '../store/engagement.ts';
import type { Store } from '../store/store.ts';

const FEEDBACK_WINDOW_MS = 28 * DAY_MS;

/** A younger post has few likes because it is young. */
const MIN_POST_AGE_MS = DAY_MS;

// Each topic starts with this many imagined average posts and neutral votes, so that a handful moves it little.
const PRIOR_POSTS = 10;
const PRIOR_VOTES = 20;

/** "Show more" and "show less" counts from the custom feeds, by topic. */
type Votes = Record<string, { more: number; less: number }>;

/** How followers take to each topic, within 1 ± `bound`. A topic that is left out is neutral. */
export async function topicWeights(
  store: Store,
  { now, bound, votes = {} }: { now: number; bound: number; votes?: Votes },
): Promise<Record<string, number>> {
  if (bound <= 0) return {};
  const posts = await ratedPosts(store, { since: now - FEEDBACK_WINDOW_MS, minAgeMs: MIN_POST_AGE_MS });
  return weighTopics(posts, votes, bound);
}

function weighTopics(posts: RatedPost[], votes: Votes, bound: number): Record<string, number> {
  const standings = standingsByTopic(posts);
  const ballots = new Map(Object.entries(votes));
  const weights = [...new Set([...standings.keys(), ...ballots.keys()])].map((topic) => {
    const { total, count } = standings.get(topic) ?? { total: 0, count: 0 };
    const { more, less } = ballots.get(topic) ?? { more: 0, less: 0 };
    const liking = total / (count + PRIOR_POSTS) + (more - less) / (more + less + PRIOR_VOTES);
    return [topic, 1 + bound * Math.max(-1, Math.min(1, liking))];
  });
  return Object.fromEntries(weights);
}

/**
 * A post's standing runs from -1 to 1: the share of its peers that it beat, less the share that beat it. A viral post
 * is thus only one good post. Its peers are the posts of its own tone, so that a topic gains nothing by being grim.
 */
function standingsByTopic(posts: RatedPost[]): Map<string, { total: number; count: number }> {
  const standings = new Map<string, { total: number; count: number }>();
  for (const tone of new Set(posts.map((post) => post.tone))) {
    const peers = posts.filter((post) => post.tone === tone);
    const scores = peers.map(approval).sort((a, b) => a - b);
    const beaten = new Map(scores.map((score, place) => [score, place] as const).reverse());
    const beatenBy = new Map(scores.map((score, place) => [score, scores.length - 1 - place]));
    for (const post of peers) {
      const standing = ((beaten.get(approval(post)) ?? 0) - (beatenBy.get(approval(post)) ?? 0)) / peers.length;
      const { total, count } = standings.get(post.topic) ?? { total: 0, count: 0 };
      standings.set(post.topic, { total: total + standing, count: count + 1 });
    }
  }
  return standings;
}

/** Replies and quotes do not count: they are how a quarrel shows. */
function approval({ likes, reposts }: RatedPost): number {
  return likes + reposts;
}
