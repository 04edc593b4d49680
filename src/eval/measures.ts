/** One case's part in a figure. Every figure is the sum of the parts over the sum of the wholes. */
export interface Ratio {
  part: number;
  whole: number;
}

export type Measures = Record<string, Ratio>;

export function share(isSo: boolean, counts = true): Ratio {
  return { part: Number(isSo && counts), whole: Number(counts) };
}

/** `isHit` is for where the right thing must be found, and not just anything. */
export function detection(isWanted: boolean, isFound: boolean, isHit = isWanted && isFound): Measures {
  return {
    precision: share(isHit, isFound),
    recall: share(isHit, isWanted),
    f1: { part: 2 * Number(isHit), whole: Number(isFound) + Number(isWanted) },
  };
}

/** Null when no case counts, as for the precision of a check that never fired. */
export function pooled(ratios: Ratio[]): number | null {
  const whole = ratios.reduce((sum, ratio) => sum + ratio.whole, 0);
  return whole === 0 ? null : ratios.reduce((sum, ratio) => sum + ratio.part, 0) / whole;
}

/** Every other measure lies between 0 and 1. */
export function isLength(measure: string): boolean {
  return measure === 'characters';
}
