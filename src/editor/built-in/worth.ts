import { logOdds, type Signs } from '../../learned/network.ts';
import { HOUR_MS } from '../../runtime/clock.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { sum, sumOf } from '../../runtime/sum.ts';
import { developmentsOf, type News } from '../../stories/news.ts';
import { coverageOf, figureGrowth, largestFigure, logHours } from '../../stories/relation.ts';
import { similarity } from '../../stories/similarity.ts';
import { createTermIndex, type TermIndex } from '../../stories/term-index.ts';
import type { Development, Tracked } from '../../stories/tracking.ts';

/** Outlets are counted as if the ten most reported developments had this many each, as on the training days. */
const USUAL_TOP = { developments: 10, outlets: 4 };
/** Big news is picked up within this long. */
const EARLY_MS = 4 * HOUR_MS;
/** A report this much later than another may know more. */
const LATER_MS = HOUR_MS;
/** A toll from this long before a report still competes with the report's own. */
const CURRENT_TOLL_MS = 6 * HOUR_MS;
/** The most similar reports show interest in a subject even where tracking has kept them apart. */
const NEIGHBOURS = { count: 12, searchedPerTerm: 30, chance: 0.12, sure: 0.45 };

/** Gives a function from a tracked report to the signs of how much it is worth posting now. */
export function createWorthSigns(news: News, now: number): (report: Tracked, development: Development) => Signs {
  const developments = developmentsOf(news);
  const stories = groupedBy(developments, ({ storyId }) => storyId);
  const scaled = outletScale(developments);
  const index = createTermIndex<Tracked>(NEIGHBOURS.searchedPerTerm);
  for (const report of developments.flatMap(({ reports }) => reports).sort((one, other) => one.at - other.at)) {
    index.add(report, report.reading.vector);
  }
  const known = new Map<Development, ReturnType<typeof summarise>>();
  const knownStories = new Map<string, ReturnType<typeof summariseStory>>();

  function summarise({ reports, storyId }: Development) {
    const story = knownStories.get(storyId) ?? summariseStory(stories.get(storyId) ?? []);
    if (story.starts.length > 1) knownStories.set(storyId, story);
    const startedAt = reports[0]?.at ?? now;
    const mean = (pick: (report: Tracked) => number) => sumOf(reports, pick) / reports.length;
    const meanNews = mean(({ judgement }) => judgement.kind.news);
    const meanOverNews = (importance: 'minor' | 'must') =>
      mean(({ judgement }) => judgement.kind.news * logOdds(judgement.importance[importance])) / meanNews;
    const measures = {
      outlets: scaled(countOutlets(reports)),
      newsOutlets: scaled(countNewsOutlets(reports) + 0.5),
      earlyOutlets: scaled(countOutlets(reports.filter(({ at }) => at < startedAt + EARLY_MS))),
      reports: scaled(reports.length),
      meanNews,
      meanSoft: mean(({ judgement: { kind } }) => kind.soft + kind.other),
      meanPreview: mean(({ judgement }) => judgement.kind.preview),
      meanMust: meanOverNews('must'),
      meanMinor: meanOverNews('minor'),
      mostMust: logOdds(most(reports, ({ judgement }) => judgement.importance.must)),
      hoursSinceStart: logHours(now - startedAt),
      storyOutlets: scaled(story.outlets),
      storyReports: scaled(story.reports),
      earlierDevelopments: Math.log1p(story.starts.filter(({ at }) => at < startedAt).length),
    };
    return { measures, story, coverage: reports.length > 1 ? coverageOf(reports) : undefined };
  }

  return (report, development) => {
    const summary = known.get(development) ?? summarise(development);
    if (development.reports.length > 1) known.set(development, summary);
    const { story, coverage } = summary;
    const { kind, importance, toll, headlineWords } = report.judgement;
    const laterPeers = development.reports.filter(({ at }) => at > report.at + LATER_MS);
    const laterDevelopments = story.starts.filter(({ at }) => at > report.at);
    const currentToll = most(story.tolls, (other) =>
      other.at > report.at - CURRENT_TOLL_MS ? other.judgement.toll : 0,
    );
    const { interest, laterInterest, nearMust } = neighbourhoodOf(report, index);
    const measures = {
      trust: news.corpus.trust,
      english: Number(headlineWords.length > 0),
      news: logOdds(kind.news),
      preview: logOdds(kind.preview),
      analysis: logOdds(kind.analysis),
      live: logOdds(kind.live),
      soft: logOdds(kind.soft),
      must: logOdds(importance.must),
      minor: logOdds(importance.minor),
      hoursOld: logHours(now - report.at),
      hoursAfterStart: logHours(report.at - startOf(development)),
      offCentre: coverage ? 1 - similarity(report.reading.vector, coverage.vector) : 0,
      figureLag: figureGrowth(largestFigure(report.reading), coverage?.largestFigure ?? 0),
      toll: Math.log1p(toll),
      tollLag: Math.max(0, figureGrowth(currentToll, toll)),
      tollMissing: toll === 0 ? Math.log1p(coverage?.toll ?? 0) : 0,
      laterPeers: Math.log1p(sumOf(laterPeers, ({ judgement }) => judgement.kind.news)),
      laterDevelopments: scaled(1 + most(laterDevelopments, ({ newsOutlets }) => newsOutlets)),
      interest: scaled(1 + interest),
      laterInterest: Math.log1p(laterInterest),
      nearMust,
    };
    return { measures: Object.assign(measures, summary.measures), words: [] };
  };
}

function summariseStory(developments: Development[]) {
  const reports = developments.flatMap((each) => each.reports);
  return {
    reports: reports.length,
    outlets: countOutlets(reports),
    tolls: reports.filter(({ judgement }) => judgement.toll > 0),
    starts: developments.map((each) => ({ at: startOf(each), newsOutlets: countNewsOutlets(each.reports) })),
  };
}

/** Five outlets are all of them for one account and a few for another, so a count is set against the account's own. */
function outletScale(developments: Development[]): (outlets: number) => number {
  const counts = developments.map(({ reports }) => countOutlets(reports)).sort((one, other) => other - one);
  const top = Math.max(USUAL_TOP.outlets, sum(counts.slice(0, USUAL_TOP.developments)) / USUAL_TOP.developments);
  return (outlets) => Math.log1p((Math.max(0, outlets - 1) * (USUAL_TOP.outlets - 1)) / (top - 1));
}

function neighbourhoodOf(report: Tracked, index: TermIndex<Tracked>) {
  const { count, chance, sure } = NEIGHBOURS;
  const near = index.nearest(report.reading.vector, count).filter(({ item }) => item !== report);
  const counted = new Set([report.outlet]);
  let [interest, laterInterest, must, weight] = [0, 0, 0, 0.01];
  for (const { item, score } of near) {
    const likeness = Math.max(0, Math.min(sure, score) - chance) / (sure - chance);
    if (!counted.has(item.outlet)) interest += likeness;
    counted.add(item.outlet);
    if (item.at > report.at + LATER_MS) laterInterest += likeness * item.judgement.kind.news;
    must += score ** 2 * logOdds(item.judgement.importance.must);
    weight += score ** 2;
  }
  return { interest, laterInterest, nearMust: must / weight };
}

/** A post that stands in for a report has no outlet. */
function countOutlets(reports: Tracked[]): number {
  return new Set(reports.map(({ outlet }) => outlet).filter(Boolean)).size;
}

/** Each outlet counts by the chance that it has a news report among these. */
function countNewsOutlets(reports: Tracked[]): number {
  const chances = new Map<string, number>();
  for (const { outlet, judgement } of reports) {
    chances.set(outlet, Math.max(chances.get(outlet) ?? 0, judgement.kind.news));
  }
  return sum([...chances.values()]);
}

function startOf({ reports }: Development): number {
  return reports[0]?.at ?? 0;
}

function most<T>(values: T[], pick: (value: T) => number): number {
  return values.reduce((found, value) => Math.max(found, pick(value)), 0);
}
