import { distance } from 'fastest-levenshtein';

const MAX_TYPING_SLIPS = 2;

/** Names are the same whatever their letter case and separators: minGapMinutes, min_gap_minutes, min-gap-minutes. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/[-_\s]/g, '');
}

/** The known name that `name` is probably a slip for. */
export function nearestName(name: string, known: readonly string[], maxSlips = MAX_TYPING_SLIPS): string | undefined {
  const typed = foldName(name);
  return known
    .filter((candidate) => Math.abs(foldName(candidate).length - typed.length) <= maxSlips)
    .map((candidate) => ({ candidate, slips: distance(typed, foldName(candidate)) }))
    .filter(({ slips }) => slips <= maxSlips)
    .sort((a, b) => a.slips - b.slips)[0]?.candidate;
}
