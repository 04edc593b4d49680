import { DAY_MS } from '../runtime/clock.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import { seededRandom, shuffled } from '../runtime/random.ts';
import { createCorpus } from '../stories/corpus.ts';
import { createJudge, type Judge } from '../stories/judge.ts';
import { blend, similarity } from '../stories/similarity.ts';
import { trainJudging } from './judging.ts';
import type { Period, TrainingDays } from './periods.ts';

/** Labelled days as one kind of account would meet them. */
export interface Scenario {
  reports: Period;
  judge: Judge;
}

export const FOLDS = 3;
/** A small account reads this share of a real period's stories. */
const SMALL_SHARE = 0.05;
/** A slow account reads this share, spread over so many times as long. */
const SLOW = { share: 0.15, stretch: 5 };
/** A crowded account reads this share of each of several periods at once, so like events fall on the same day. */
const CROWDED_SHARE = 0.04;
/** A fictional period is also dealt out, story by story, among so many accounts. The smallest get a story or two. */
const FICTION_ACCOUNTS = [1, 4, 16, 64];
const LOOK_ALIKES_PER_PERIOD = 100;

/**
 * Each period whole, and then as other accounts would have it: in a language whose words are unknown, with headlines
 * alone, or small, slow, crowded or tiny. A period is judged by weights that were trained without it, so that the later
 * networks learn how far a judgement of unseen news can be trusted.
 */
export function scenariosOf({ real, fiction }: TrainingDays, vocabulary: Set<string>): Scenario[] {
  return Array.from({ length: FOLDS }, (_, fold) => {
    const inFold = (_: Period, at: number) => at % FOLDS === fold;
    const elsewhere = (period: Period, at: number) => !inFold(period, at);
    const weights = trainJudging({ real: real.filter(elsewhere), fiction: fiction.filter(elsewhere) }, vocabulary);
    const [judge, wordless] = [createJudge(weights), createJudge({ ...weights, vocabulary: new Set() })];
    const unseen = real.filter(inFold);
    const [first = [], second = []] = unseen;
    const unseenFiction = fiction.filter(inFold);
    const asWritten = [
      ...[...unseen, ...unseenFiction].flatMap((reports) => lookAlikes(reports, fold)),
      withoutLeads(second),
      ...unseen.flatMap((reports, at) => [
        reports,
        someStories(reports, SMALL_SHARE, at),
        retimed(someStories(reports, SLOW.share, -at), SLOW.stretch),
        atOnce(unseen.map((each) => someStories(each, CROWDED_SHARE, at + each.length))),
      ]),
      ...unseenFiction.flatMap((reports) => [
        withoutLeads(reports),
        ...FICTION_ACCOUNTS.flatMap((count) => dealt(reports, count)),
      ]),
    ];
    return [
      ...asWritten.map((reports) => ({ reports, judge })),
      ...[first, someStories(second, SLOW.share, fold)].map((reports) => ({ reports, judge: wordless })),
    ];
  }).flat();
}

function storyOf({ key, label }: Period[number]): string {
  return label.story ?? key;
}

function withoutLeads(reports: Period): Period {
  return reports.map((report) => ({ ...report, lead: '' }));
}

function someStories(reports: Period, share: number, seed: number): Period {
  const random = seededRandom(seed);
  const kept = new Set([...new Set(reports.map(storyOf))].filter(() => random() < share));
  return reports.filter((report) => kept.has(storyOf(report)));
}

function dealt(reports: Period, accounts: number): Period[] {
  const places = new Map([...new Set(reports.map(storyOf))].map((story, at) => [story, at % accounts]));
  return [...groupedBy(reports, (report) => places.get(storyOf(report))).values()];
}

/** Tiny accounts that each get one story, and within a day the other story that reads most like it. */
function lookAlikes(reports: Period, seed: number): Period[] {
  const random = seededRandom(seed);
  const corpus = createCorpus(reports);
  const news = reports.filter(({ label }) => label.kind === 'news');
  const stories = [...groupedBy(news, storyOf).values()].map((story) => ({
    story,
    vector: blend(story.map((report) => ({ vector: corpus.read(report).vector, weight: 1 }))),
  }));
  return shuffled(stories, random)
    .slice(0, LOOK_ALIKES_PER_PERIOD)
    .map((one) => {
      const [nearest] = stories
        .filter((other) => other !== one)
        .map(({ story, vector }) => ({ story, likeness: similarity(one.vector, vector) }))
        .sort((first, second) => second.likeness - first.likeness);
      const delayMs = random() * DAY_MS;
      const later = retimed(nearest?.story ?? [], 1).map((report) => ({
        ...report,
        datedAt: report.datedAt + delayMs,
      }));
      return [...retimed(one.story, 1), ...later].sort((first, second) => first.datedAt - second.datedAt);
    });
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
