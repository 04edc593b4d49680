import type { ModelCall } from '../llm/call.ts';
import { InputError } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import type { Contender } from './contender.ts';
import { duplicatesCases } from './suites/duplicates.ts';
import { paywallCases } from './suites/paywall.ts';
import { selectionCases } from './suites/selection.ts';
import { summariesCases } from './suites/summaries.ts';
import type { Case, SuiteName, Trial } from './trial.ts';

const READERS: Record<SuiteName, (path: string) => Promise<Case[]>> = {
  duplicates: duplicatesCases,
  selection: selectionCases,
  paywall: paywallCases,
  summaries: summariesCases,
};

const PROGRESS_EVERY_CASES = 10;

export interface CaseSet {
  suite: SuiteName;
  file: string;
  cases: Case[];
}

/** A trial, with the part that models had in it. */
export interface Result extends Trial {
  calls: ModelCall[];
  answeredBy: string[];
  /** Why no model answered, where one was asked. The result is then the local code's. */
  fellBack: string | undefined;
}

export async function readCaseSet(suite: SuiteName, file: string): Promise<CaseSet> {
  const cases = await READERS[suite](file);
  if (cases.length === 0) throw new InputError(`${file} has no ${suite} case to score. \`skydesk label\` makes some.`);
  return { suite, file, cases };
}

/** One case at a time, so that the daily budget is kept to the call and a per-minute quota is met once. */
export async function runCases({ suite, cases }: CaseSet, contender: Contender, log: Log): Promise<Result[]> {
  const results: Result[] = [];
  for (const judge of cases) {
    const sitting = contender.sit();
    const trial = await judge(sitting);
    const { calls = [], answered = [], failure } = sitting.chain ?? {};
    results.push({ ...trial, calls, answeredBy: [...new Set(answered.map(({ model }) => model))], fellBack: failure });
    if (sitting.chain && results.length % PROGRESS_EVERY_CASES === 0) {
      log.info({ stage: 'eval' }, `${suite}: ${results.length} of ${cases.length}`);
    }
  }
  return results;
}
