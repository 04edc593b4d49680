import { type Difference, pairedDifference } from './intervals.ts';
import type { Ratio } from './measures.ts';
import type { Result } from './run.ts';
import { keysOf } from './scorecard.ts';

const NOT_COUNTED: Ratio = { part: 0, whole: 0 };

interface ChangedCase {
  id: Result['id'];
  change: 'fixed' | 'broken' | 'changed';
  expected: string;
  current: string;
  against: string;
}

export interface Contrast {
  /** How many cases were compared, and how many were not because a side's models gave no answer. */
  compared: number;
  leftOut: number;
  differences: (Difference & { stage: string; measure: string })[];
  changed: ChangedCase[];
}

type Pair = [current: Result, against: Result];

/** Two runs over the same cases, side by side. An outage on one side must not read as progress on the other. */
export function contrast(current: Result[], against: Result[]): Contrast {
  const pairs = current.flatMap((one, index): Pair[] => {
    const other = against[index];
    return other && one.fellBack === undefined && other.fellBack === undefined ? [[one, other]] : [];
  });
  return {
    compared: pairs.length,
    leftOut: current.length - pairs.length,
    differences: keysOf(current.map(({ stages }) => stages)).flatMap((stage) => differencesAt(stage, pairs)),
    changed: pairs.filter(([one, other]) => one.answer !== other.answer).map(changeOf),
  };
}

function differencesAt(stage: string, pairs: Pair[]): Contrast['differences'] {
  const measured = pairs
    .map(([one, other]) => [one.stages[stage]?.measures, other.stages[stage]?.measures])
    .filter(([one, other]) => one ?? other);
  return keysOf(measured.map(([one]) => one ?? {})).flatMap((measure) => {
    const difference = pairedDifference(
      measured.map(([one, other]) => [one?.[measure] ?? NOT_COUNTED, other?.[measure] ?? NOT_COUNTED]),
    );
    return difference ? { stage, measure, ...difference } : [];
  });
}

function changeOf([one, other]: Pair): ChangedCase {
  const turn = other.isRight ? 'fixed' : 'broken';
  const change = one.isRight === other.isRight ? 'changed' : turn;
  return { id: one.id, change, expected: one.expected, current: one.answer, against: other.answer };
}
