import type { Settings } from '../../config/schema.ts';

export type Selectivity = Settings['selectivity'];

/** How many of a day's developments clear the bar: this share of them, but no fewer and no more than these. */
const PLACES: Record<Selectivity, { share: number; least: number; most: number }> = {
  high: { share: 0.1, least: 3, most: 14 },
  normal: { share: 0.25, least: 12, most: 34 },
  low: { share: 0.5, least: 24, most: 72 },
  off: { share: 1, least: 0, most: Number.POSITIVE_INFINITY },
};

/** How many developments a day are worth a post, when the feeds bring this many. */
export function placesFor(developments: number, selectivity: Selectivity): number {
  const { share, least, most } = PLACES[selectivity];
  return Math.min(most, Math.max(least, Math.round(share * developments)));
}

/**
 * The worth that a development needs, given the worth of each one that the account's own feeds brought in the last day.
 * Those already told count too, or the bar would sink with every post.
 */
export function barOf(worths: number[], selectivity: Selectivity): number {
  const places = placesFor(worths.length, selectivity);
  return places >= worths.length ? 0 : (worths.toSorted((one, other) => other - one)[places - 1] ?? 0);
}
