import { sum } from '../../runtime/sum.ts';
import { MIX_WINDOW_POSTS, type MixRules, type RecentPost } from './rules.ts';

/** How far up the editor's ranking a story moves for each post by which its topic is short of its target. */
const PLACES_PER_POST_OWED = 2;

/** Without a target, a weight of 1.2 is worth one place: enough to pass a neighbour that followers like less. */
const PLACES_PER_UNIT_OF_WEIGHT = 5;

/** Topics that are below their target share, the furthest below first. */
export function wantedTopics(recent: RecentPost[], rules: MixRules): string[] {
  const owed = postsOwed(recent, rules);
  return [...new Set([...Object.keys(rules.topicShares), ...recentTopics(recent)])]
    .filter((topic) => owed(topic) > 0)
    .sort((a, b) => owed(b) - owed(a));
}

/** The places by which a topic's stories move up the editor's ranking, or down it when negative. */
export function topicLift(recent: RecentPost[], rules: MixRules): (topic: string) => number {
  const owed = postsOwed(recent, rules);
  return (topic) => {
    if (rules.topicShares[topic] === 0) return -MIX_WINDOW_POSTS * PLACES_PER_POST_OWED;
    const nudge = Object.hasOwn(rules.topicShares, topic) ? 0 : weightOf(topic, rules) - 1;
    return owed(topic) * PLACES_PER_POST_OWED + nudge * PLACES_PER_UNIT_OF_WEIGHT;
  };
}

/** How many posts a topic will be short of its target after the next one. Unnamed topics count as one. */
function postsOwed(recent: RecentPost[], rules: MixRules): (topic: string) => number {
  const named = Object.entries(rules.topicShares);
  if (named.length === 0) return () => 0;

  const leftOver = Math.max(0, 100 - sum(named.map(([, share]) => share)));
  const targets = new Map(named.map(([topic, share]) => [topic, share * weightOf(topic, rules)]));
  const total = sum([leftOver, ...targets.values()]);
  const posted = recentTopics(recent);
  return (topic) => {
    const target = targets.get(topic);
    const count = posted.filter((other) => (target === undefined ? !targets.has(other) : other === topic)).length;
    return ((target ?? leftOver) / (total || 1)) * (posted.length + 1) - count;
  };
}

function recentTopics(recent: RecentPost[]): string[] {
  return recent.slice(0, MIX_WINDOW_POSTS).flatMap(({ topic }) => topic ?? []);
}

function weightOf(topic: string, { topicWeights }: MixRules): number {
  return Object.hasOwn(topicWeights, topic) ? (topicWeights[topic] ?? 1) : 1;
}
