import type { ModelCall } from '../llm/call.ts';
import type { CaseId } from './case-file.ts';
import type { Sitting } from './contender.ts';
import type { Measures } from './measures.ts';

export const SUITE_NAMES = ['duplicates', 'selection', 'paywall', 'summaries'] as const;
export type SuiteName = (typeof SUITE_NAMES)[number];

export const END_TO_END = 'end to end';

interface StageResult {
  /** Left out when the stage had no say, as when its model did not answer. */
  measures?: Measures;
  calls?: ModelCall[];
}

/** How one case went. */
export interface Trial {
  id: CaseId;
  /** The label and the decision, in words. */
  expected: string;
  answer: string;
  isRight: boolean;
  /** What else the JSON says of the case. */
  details: object;
  /** In the order in which they run. */
  stages: Record<string, StageResult>;
}

/** A labelled case, ready to be put to any editor. */
export type Case = (sitting: Sitting) => Promise<Trial>;
