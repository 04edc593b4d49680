import { IMPORTANCES, KINDS, type Weights } from '../learned/weights.ts';
import { createReportReader, neutralSigns } from '../stories/report-signs.ts';
import { fitNetwork, type Recipe } from './fit.ts';
import { importanceOf, type TrainingDays } from './periods.ts';

type JudgingWeights = Pick<Weights, 'vocabulary' | 'kind' | 'importance'>;

const RECIPE: Recipe = { hiddenUnits: 0, passes: 5, step: 0.005, wordStep: 0.035, leastExamples: 8, wordDropout: 0.5 };
/** One report in this many is also learned without its words, as one in another language would be seen. */
const WORDLESS_EVERY = 4;
/** And one in this many by its headline alone, as many feeds give it. */
const BARE_EVERY = 3;

/** Learns a report's kind and importance from its own words. */
export function trainJudging({ real, fiction }: TrainingDays, vocabulary: Set<string>): JudgingWeights {
  const read = createReportReader(vocabulary);
  // There is much less fiction than real news, so it is read twice.
  const examples = [...real, ...fiction, ...fiction].flat().flatMap((report, at) => {
    const wordless = at % WORDLESS_EVERY === 0 ? [neutralSigns(report)] : [];
    const bare = at % BARE_EVERY === 1 ? [read({ ...report, lead: '' }).signs] : [];
    return [read(report).signs, ...bare, ...wordless].map((signs) => ({ ...signs, label: report.label }));
  });
  const kinds = examples.map((example) => ({ ...example, outcome: example.label.kind ?? 'other' }));
  // An opinion piece with no weight may still be about something important, so it teaches nothing here.
  const importances = examples
    .filter(({ label: { kind, weight } }) => weight || kind === 'news' || kind === 'soft' || kind === 'other')
    .map((example) => ({ ...example, outcome: importanceOf(example.label) }));
  return {
    vocabulary,
    kind: fitNetwork(KINDS, kinds, RECIPE),
    importance: fitNetwork(IMPORTANCES, importances, { ...RECIPE, wordStep: 0.02 }),
  };
}
