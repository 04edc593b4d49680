import { seededRandom } from '../runtime/random.ts';
import { type JudgedText, type Judgement, judgeReport } from '../stories/judge.ts';
import { type JudgingWeights, trainJudging } from './judging.ts';
import type { Period } from './periods.ts';

/** Labelled days as one kind of account would meet them. */
export interface Scenario {
  reports: Period;
  judge(text: JudgedText): Judgement;
}

export const FOLDS = 3;
/** A small account reads this share of a period's stories. */
const SMALL_SHARE = 0.05;
/** A slow account reads this share, spread over so many times as long. */
const SLOW = { share: 0.15, stretch: 5 };
/** A crowded account reads this share of each of several periods at once, so like events fall on the same day. */
const CROWDED_SHARE = 0.04;

/**
 * Each period whole, and then as other accounts would have it: in a language whose words are unknown, with headlines
 * alone, or small, slow or crowded. A period is judged by weights that were trained without it, so that the later
 * networks learn how far a judgement of unseen news can be trusted.
 */
export function scenariosOf(periods: Period[], vocabulary: Set<string>): Scenario[] {
  return Array.from({ length: FOLDS }, (_, fold) => {
    const weights = trainJudging(
      periods.filter((_, at) => at % FOLDS !== fold),
      vocabulary,
    );
    const unseen = periods.filter((_, at) => at % FOLDS === fold);
    const [first = [], second = []] = unseen;
    const inEnglish = [
      second.map((report) => ({ ...report, lead: '' })),
      ...unseen.flatMap((reports, at) => [
        reports,
        someStories(reports, SMALL_SHARE, at),
        retimed(someStories(reports, SLOW.share, -at), SLOW.stretch),
        atOnce(unseen.map((each) => someStories(each, CROWDED_SHARE, at + each.length))),
      ]),
    ];
    const foreign = [first, someStories(second, SLOW.share, fold)];
    return [
      ...inEnglish.map((reports) => ({ reports, judge: judging(weights) })),
      ...foreign.map((reports) => ({ reports, judge: judging({ ...weights, vocabulary: new Set() }) })),
    ];
  }).flat();
}

function judging(weights: JudgingWeights): Scenario['judge'] {
  const known = new Map<string, Judgement>();
  return (text) => {
    const key = `${text.url} ${text.title}`;
    const judgement = known.get(key) ?? judgeReport(text, weights);
    known.set(key, judgement);
    return judgement;
  };
}

function someStories(reports: Period, share: number, seed: number): Period {
  const random = seededRandom(seed);
  const storyOf = ({ key, label }: Period[number]) => label.story ?? key;
  const kept = new Set([...new Set(reports.map(storyOf))].filter(() => random() < share));
  return reports.filter((report) => kept.has(storyOf(report)));
}

/** The period, made to start at zero and to last `stretch` times as long. */
function retimed(reports: Period, stretch: number): Period {
  const start = reports[0]?.datedAt ?? 0;
  return reports.map((report) => ({ ...report, datedAt: (report.datedAt - start) * stretch }));
}

function atOnce(periods: Period[]): Period {
  return periods
    .flatMap((reports, at) =>
      retimed(reports, 1).map(({ label, ...report }) => ({
        ...report,
        label: { ...label, story: label.story && `${at} ${label.story}` },
      })),
    )
    .sort((one, other) => one.datedAt - other.datedAt);
}
