import { seededRandom } from '../runtime/random.ts';
import { isLength, pooled, type Ratio } from './measures.ts';

/** Every interval is at 95%. */
const TAIL = 0.025;
const Z_SCORE = 1.96;

const RESAMPLES = 2000;
const RESAMPLING_SEED = 1;

/** Five coins land alike one time in sixteen, so fewer changes than this prove nothing, whatever a bootstrap says. */
const MIN_CHANGED_CASES = 6;

export type Interval = [low: number, high: number];

/** Wilson's interval, since a bootstrap would call ten right out of ten a certain 100%. */
export function intervalOf(measure: string, ratios: Ratio[]): Interval | null {
  const value = pooled(ratios);
  if (value === null || isLength(measure)) return null;
  const count = ratios.filter(({ whole }) => whole > 0).length;
  if (measure !== 'f1') return wilson(value, count);
  // F1 is no proportion, but it rises with one: hits over hits, misses and false alarms.
  const [low, high] = wilson(value / (2 - value), count);
  return [(2 * low) / (1 + low), (2 * high) / (1 + high)];
}

function wilson(proportion: number, count: number): Interval {
  const pull = Z_SCORE ** 2 / count;
  const centre = (proportion + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * proportion * (1 - proportion) + pull ** 2 / 4) / (1 + pull);
  return [Math.max(0, centre - reach), Math.min(1, centre + reach)];
}

export interface Difference {
  current: number;
  against: number;
  difference: number;
  interval: Interval;
  isWithinNoise: boolean;
}

type Pair = [current: Ratio, against: Ratio];

/** A paired bootstrap: both sides are scored on the same resampled cases. Undefined when a side has no figure. */
export function pairedDifference(pairs: Pair[]): Difference | undefined {
  const current = pooled(pairs.map(([ratio]) => ratio));
  const against = pooled(pairs.map(([, ratio]) => ratio));
  if (current === null || against === null) return undefined;

  const changed = pairs.filter(([one, other]) => one.part !== other.part || one.whole !== other.whole).length;
  const [low, high] = changed === 0 ? [0, 0] : resampledInterval(pairs);
  const isWithinNoise = changed < MIN_CHANGED_CASES || (low <= 0 && high >= 0);
  return { current, against, difference: against - current, interval: [low, high], isWithinNoise };
}

function resampledInterval(pairs: Pair[]): Interval {
  const random = seededRandom(RESAMPLING_SEED);
  const differences = Array.from({ length: RESAMPLES }, () => {
    const drawn = pairs.map((pair) => pairs[Math.floor(random() * pairs.length)] ?? pair);
    const current = pooled(drawn.map(([ratio]) => ratio));
    const against = pooled(drawn.map(([, ratio]) => ratio));
    return current === null || against === null ? 0 : against - current;
  }).sort((a, b) => a - b);
  const outside = Math.floor(RESAMPLES * TAIL);
  return [differences.at(outside) ?? 0, differences.at(-1 - outside) ?? 0];
}
