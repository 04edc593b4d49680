import { barAmong, resultSigns, type WeighedReport, weighReports } from '../editor/built-in/rating.ts';
import type { Result, Weights } from '../learned/weights.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import { createToldCheck } from '../stories/told-locally.ts';
import { cyclesOf, isTold, type LabelledPost, postOn, worthOf } from './cycles.ts';
import type { Example } from './fit.ts';
import type { LabelledReport } from './periods.ts';
import type { Scenario } from './scenarios.ts';

/** A cycle runs this often, and makes up to one post for each hour. */
const STEP_HOURS = 2;
/** A cycle's worthiest reports become examples, until so many of them seem untold, or up to a limit. */
const EXAMPLES_PER_CYCLE = { untold: 30, most: 90 };
const RULES = { maxAgeMs: 0, sharesOf: () => 0, isAskedFor: () => false };

/**
 * Lives through a scenario with no help from its labels, posting what the other networks rate best, and notes how each
 * report in the running would have turned out. So the last network learns from the mistakes that the others really make.
 */
export function resultExamples(
  scenario: Scenario,
  weights: Pick<Weights, 'track' | 'told' | 'worth'>,
): Example<Result>[] {
  const examples: Example<Result>[] = [];
  const posts: LabelledPost[] = [];

  for (const { news, listed, now } of cyclesOf(scenario, { network: weights.track, posts, stepHours: STEP_HOURS })) {
    const weighed = weighReports(news, { ...RULES, now }, weights.worth);
    const checkTold = createToldCheck(news, weights.told);
    const posted = new Set(posts.map(({ id }) => id));
    const untold: WeighedReport<LabelledReport>[] = [];
    const inTheRunning = weighed.filter(({ notNews, report }) => !notNews && !posted.has(report.key));

    for (const each of inTheRunning.slice(0, EXAMPLES_PER_CYCLE.most)) {
      if (untold.length === EXAMPLES_PER_CYCLE.untold) break;
      const verdict = checkTold(each.tracked);
      if (verdict.certainty === 'duplicate') continue;
      const { label } = each.report;
      const outcome = label.kind === 'news' && isTold(label, posts) ? 'repeat' : worthOf(label, listed, now);
      examples.push({ ...resultSigns(each, verdict), outcome });
      if (verdict.guess.kind !== 'same') untold.push({ ...each, worth: each.worth * (1 - verdict.toldChance) ** 2 });
    }
    const best = bestOfEachStory(untold, barAmong(weighed, now, 'normal')).slice(0, STEP_HOURS);
    posts.push(...best.map((report) => postOn(report, now)));
  }
  return examples;
}

function bestOfEachStory(untold: WeighedReport<LabelledReport>[], bar: number): LabelledReport[] {
  const ranked = untold.filter(({ worth }) => worth >= bar).sort((one, other) => other.worth - one.worth);
  return [...groupedBy(ranked, ({ development }) => development.storyId).values()].flatMap(
    ([best]) => best?.report ?? [],
  );
}
