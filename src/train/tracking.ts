import type { Network } from '../learned/network.ts';
import { RELATIONS, type RelationKind } from '../learned/weights.ts';
import { createCorpus } from '../stories/corpus.ts';
import { createTracker, placementOf, type Tracked } from '../stories/tracking.ts';
import { type Example, fitNetwork, type Recipe } from './fit.ts';
import { type LabelledReport, relationBetween } from './periods.ts';
import type { Scenario } from './scenarios.ts';

const RECIPE: Recipe = { hiddenUnits: 16, passes: 5, step: 0.02, wordStep: 0.01, leastExamples: 25, wordDropout: 0.3 };

/** Learns first from developments as they were labelled, and then from those that it makes itself, mistakes and all. */
export function trainTracking(scenarios: Scenario[]): Network<RelationKind> {
  const fromLabels = scenarios.filter((_, at) => at % 2 === 0).flatMap((scenario) => examplesOf(scenario));
  const first = fitNetwork(RELATIONS, fromLabels, RECIPE);
  const fromItself = scenarios.flatMap((scenario) => examplesOf(scenario, first));
  return fitNetwork(RELATIONS, fromItself, RECIPE);
}

function examplesOf({ reports, judge }: Scenario, network?: Network<RelationKind>): Example<RelationKind>[] {
  const corpus = createCorpus(reports);
  const tracker = createTracker<Tracked & Pick<LabelledReport, 'label'>>(corpus.trust);
  return reports.flatMap((each) => {
    const { key, outlet, datedAt: at, label } = each;
    const report = { key, outlet, at, label, reading: corpus.read(each), judgement: judge(each) };
    const options = tracker.optionsFor(report);
    const examples = options.map(({ development, signs }) => {
      const relations = development.reports.map((other) => relationBetween(label, other.label));
      return { ...signs, outcome: majorityOf(relations) };
    });
    const labelled = { storyId: label.story ?? key, developmentId: `${label.story ?? key} ${label.development}` };
    tracker.place(report, network ? placementOf(report, options, network) : labelled);
    // Labels give a story to all news that shares one, but not to every feature or advert that does.
    return label.kind === 'news' || label.story ? examples : [];
  });
}

function majorityOf(relations: RelationKind[]): RelationKind {
  const shareOf = (kind: RelationKind) => relations.filter((each) => each === kind).length / relations.length;
  if (shareOf('same') >= 0.5) return 'same';
  return shareOf('different') > 0.5 ? 'different' : 'update';
}
