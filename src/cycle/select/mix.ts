import type { Tone } from '../../editor/editor.ts';
import { sum } from '../../runtime/sum.ts';

// The mix keeps the account varied. It moves the editor's choices towards the operator's topic shares, and holds back
// a story when one outlet, or grim news, has had too many recent posts.

/** Shares are measured over this many of the latest posts. */
export const MIX_WINDOW_POSTS = 100;

/** After this long without a post, stories that break a limit go to the back of the queue instead of being held. */
const MAX_SILENCE_HOURS = 2;

/** A shorter history is counted as this long, so that a bot's first post does not make its outlet 100% of them. */
const MIN_SAMPLE_POSTS = 10;

/** How far up the editor's ranking a story moves for each post by which its topic is short of its target. */
const PLACES_PER_POST_OWED = 2;

/** Without a target, a weight of 1.2 is worth one place: enough to pass a neighbour that followers like less. */
const PLACES_PER_UNIT_OF_WEIGHT = 5;

export interface MixRules {
  /** Percent of posts. Topics that are not named share what is left. */
  topicShares: Record<string, number>;
  /** Percent of posts; 100 is off. */
  maxOutletShare: number;
  /** Negative stories in a row; 0 is off. */
  maxGrimStreak: number;
  /** Followers' feedback; 1 is neutral. */
  topicWeights: Record<string, number>;
}

/** Lists of these run newest first. */
interface RecentPost {
  topic: string | null;
  tone: Tone | null;
  outlet: string | null;
  ageHours: number;
}

interface MixChoice {
  topic: string;
  tone: Tone;
  major: boolean;
  /** Where it can be read. */
  outlets: string[];
}

/** The editor's ranking, reordered towards the topic targets, without the stories that a limit holds back. */
export function balance<C extends MixChoice>(
  ranked: C[],
  recent: RecentPost[],
  rules: MixRules,
): { ranked: C[]; held: { choice: C; reason: string }[] } {
  const breach = limitCheck(ranked, recent, rules);
  const ordered = reordered(ranked, topicLift(recent, rules));
  const free = ordered.filter((choice) => !breach(choice));
  const held = ordered.flatMap((choice) => {
    const reason = breach(choice);
    return reason ? [{ choice, reason }] : [];
  });

  const hasPostedLately = (recent[0]?.ageHours ?? MAX_SILENCE_HOURS) < MAX_SILENCE_HOURS;
  return hasPostedLately
    ? { ranked: free, held }
    : { ranked: [...free, ...held.map(({ choice }) => choice)], held: [] };
}

/** A major story keeps its place, and nothing passes it. */
function reordered<C extends MixChoice>(ranked: C[], lift: (topic: string) => number): C[] {
  const major = ranked.find((choice) => choice.major);
  if (major) {
    const place = ranked.indexOf(major);
    return [...reordered(ranked.slice(0, place), lift), major, ...reordered(ranked.slice(place + 1), lift)];
  }
  return ranked
    .map((choice, place) => ({ choice, place: place - lift(choice.topic) }))
    .sort((a, b) => a.place - b.place)
    .map(({ choice }) => choice);
}

/** Outlets that have reached their share of recent posts. Another outlet's report of a story is tried before theirs. */
export function overusedOutlets(recent: RecentPost[], rules: Pick<MixRules, 'maxOutletShare'>): Set<string> {
  const outlets = recentOutlets(recent);
  const allowed = (rules.maxOutletShare * Math.max(outlets.length + 1, MIN_SAMPLE_POSTS)) / 100;
  return new Set(outlets.filter((outlet) => outlets.filter((other) => other === outlet).length >= allowed));
}

/** Gives the reason why a story would break the outlet limit or the limit on grim stories, if it would. */
function limitCheck(
  choices: MixChoice[],
  recent: RecentPost[],
  rules: MixRules,
): (choice: MixChoice) => string | undefined {
  // Two outlets cannot each stay under 25%: with so few, an even split is the most that can be asked.
  const known = new Set([...recentOutlets(recent), ...choices.flatMap(({ outlets }) => outlets)]);
  const overused = overusedOutlets(recent, { maxOutletShare: Math.max(rules.maxOutletShare, 100 / known.size) });
  const streak = grimStreak(recent);

  return ({ major, tone, outlets }) => {
    if (major) return undefined;
    if (tone === 'negative' && rules.maxGrimStreak > 0 && streak >= rules.maxGrimStreak) {
      return `it would be grim story number ${streak + 1} in a row, and the limit is ${rules.maxGrimStreak}`;
    }
    if (outlets.length > 0 && outlets.every((outlet) => overused.has(outlet))) {
      return `only at ${outlets.join(', ')}, and one outlet's limit is ${rules.maxOutletShare}% of recent posts`;
    }
    return undefined;
  };
}

function grimStreak(recent: RecentPost[]): number {
  const end = recent.findIndex(({ tone }) => tone !== 'negative');
  return end === -1 ? recent.length : end;
}

function recentOutlets(recent: RecentPost[]): string[] {
  return recent.slice(0, MIX_WINDOW_POSTS).flatMap(({ outlet }) => outlet ?? []);
}

/** Topics that are below their target share, the furthest below first. */
export function wantedTopics(recent: RecentPost[], rules: MixRules): string[] {
  const owed = postsOwed(recent, rules);
  return [...new Set([...Object.keys(rules.topicShares), ...recentTopics(recent)])]
    .filter((topic) => owed(topic) > 0)
    .sort((a, b) => owed(b) - owed(a));
}

/** The places by which a topic's stories move up the editor's ranking, or down it when negative. */
function topicLift(recent: RecentPost[], rules: MixRules): (topic: string) => number {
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
