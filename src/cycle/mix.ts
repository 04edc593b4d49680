import { limitCheck } from './mix/limits.ts';
import type { MixChoice, MixRules, RecentPost } from './mix/rules.ts';
import { topicLift } from './mix/topics.ts';

export { overusedOutlets } from './mix/limits.ts';
export { MIX_WINDOW_POSTS, type MixRules, type RecentPost } from './mix/rules.ts';
export { wantedTopics } from './mix/topics.ts';

/** After this long without a post, stories that break a limit go to the back of the queue instead of being held. */
const MAX_SILENCE_HOURS = 2;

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
