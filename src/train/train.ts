import { RELATIONS, RESULTS, type Weights, WORTHS } from '../learned/weights.ts';
import { InputError } from '../runtime/errors.ts';
import type { Report } from '../stories/news.ts';
import { fitNetwork, type Recipe } from './fit.ts';
import { trainJudging } from './judging.ts';
import type { TrainingDays } from './periods.ts';
import { resultExamples } from './results.ts';
import { FOLDS, type Scenario, scenariosOf } from './scenarios.ts';
import { timelineExamples } from './timelines.ts';
import { trainTracking } from './tracking.ts';
import { learnVocabulary } from './vocabulary.ts';

const TOLD_RECIPE: Recipe = {
  hiddenUnits: 24,
  passes: 5,
  step: 0.01,
  wordStep: 0.008,
  leastExamples: 20,
  wordDropout: 0.4,
};
const WORTH_RECIPE: Recipe = {
  hiddenUnits: 20,
  passes: 4,
  step: 0.008,
  wordStep: 0,
  leastExamples: 1,
  wordDropout: 0,
};
const RESULT_RECIPE: Recipe = { ...WORTH_RECIPE, hiddenUnits: 16, step: 0.006 };

/** Trains the six networks in the order in which a cycle uses them, each on what the ones before it give. */
export function trainWeights(days: TrainingDays, archive: Report[], progress: (step: string) => void): Weights {
  if (days.real.length < FOLDS) throw new InputError(`Training needs at least ${FOLDS} labelled periods.`);
  const vocabulary = learnVocabulary([...archive, ...days.fiction.flat()]);
  progress(
    `Learning kind and importance from ${[...days.real, ...days.fiction].flat().length} reports and ${vocabulary.size} words`,
  );
  const judging = trainJudging(days, vocabulary);
  const scenarios = scenariosOf(days, vocabulary);

  progress('Learning to track stories');
  const tracking = { ...judging, track: trainTracking(scenarios) };

  progress('Learning what is told and what is worth posting');
  const rating = { ...tracking, ...trainOnTimelines(scenarios, tracking.track) };

  progress('Learning how a post turns out');
  const results = scenarios.flatMap((scenario) => resultExamples(scenario, rating));
  return { ...rating, result: fitNetwork(RESULTS, results, RESULT_RECIPE) };
}

/** A function of its own, so that its gigabytes of examples are freed before the next network's are made. */
function trainOnTimelines(scenarios: Scenario[], track: Weights['track']): Pick<Weights, 'told' | 'worth'> {
  const timelines = scenarios.map((scenario) => timelineExamples(scenario, track));
  const told = timelines.flatMap((examples) => examples.told);
  const worth = timelines.flatMap((examples) => examples.worth);
  return { told: fitNetwork(RELATIONS, told, TOLD_RECIPE), worth: fitNetwork(WORTHS, worth, WORTH_RECIPE) };
}
