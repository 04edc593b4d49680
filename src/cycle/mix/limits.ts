import { MIX_WINDOW_POSTS, type MixChoice, type MixRules, type RecentPost } from './rules.ts';

/** A shorter history is counted as this long, so that a bot's first post does not make its outlet 100% of them. */
const MIN_SAMPLE_POSTS = 10;

/** Outlets that have had their share. Prefer another's report of a story; only `balance` may hold the story back. */
export function overusedOutlets(recent: RecentPost[], rules: Pick<MixRules, 'maxOutletShare'>): Set<string> {
  const outlets = recentOutlets(recent);
  const allowed = (rules.maxOutletShare * Math.max(outlets.length + 1, MIN_SAMPLE_POSTS)) / 100;
  return new Set(outlets.filter((outlet) => outlets.filter((other) => other === outlet).length >= allowed));
}

/** Gives the reason why a story would break the outlet limit or the limit on grim stories, if it would. */
export function limitCheck(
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
