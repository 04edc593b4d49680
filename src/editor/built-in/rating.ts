import { predict } from '../../learned/network.ts';
import { KINDS, type Kind, type OtherKind, type Weights } from '../../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../../runtime/clock.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { sumOf } from '../../runtime/sum.ts';
import { developmentsOf, type News, type Report, type Tracked } from '../../stories/news.ts';
import type { Verdict } from '../../stories/told.ts';
import type { Development } from '../../stories/tracking.ts';
import type { Rating } from '../editor.ts';
import { barOf, type Selectivity } from './bar.ts';
import { createWorthSigns } from './worth.ts';

/** A report with what it is worth, whether or not followers know its news. */
export interface Weighed<R extends Report> {
  report: R;
  tracked: Tracked<R>;
  development: Development<Tracked<R>>;
  worth: number;
  mustChance: number;
  /** What it is instead, when it is not a report that the account would post. */
  notNews: OtherKind | undefined;
}

export interface WeighingRules<R extends Report> {
  now: number;
  /** Older reports are not weighed. */
  maxAgeMs: number;
  /** How many Bluesky accounts have shared a report. */
  sharesOf(report: R): number;
  /** Whether the operator has asked for a report's topic by name, as for sport. */
  isAskedFor(report: R): boolean;
}

/** What a post is worth to followers, by the importance of its development. */
const VALUES = { minor: 0.05, notable: 1, must: 6 };
/**
 * A repeat, or a post that is not news, does harm besides wasting a turn. So worth is multiplied by the chance that
 * the post is neither, raised to this power.
 */
const CAUTION = 2;
/** A report is taken for news from this chance on. The bar keeps out the doubtful ones wherever there is a choice. */
const LEAST_NEWS_CHANCE = 0.3;
const FRESHNESS_HALF_LIFE_HOURS = 30;
/** A hundred shares add half to the worth: they show interest, not that a story is true. */
const WORTH_PER_TENFOLD_SHARES = 0.25;

/** Every recent report, the worthiest first. */
export function weighReports<R extends Report>(news: News<R>, weights: Weights, rules: WeighingRules<R>): Weighed<R>[] {
  const since = rules.now - Math.max(DAY_MS, rules.maxAgeMs);
  const signsOf = createWorthSigns(news, rules.now);
  const recent = developmentsOf(news).flatMap((development) => {
    const listed = development.reports.flatMap((tracked) =>
      tracked.report && tracked.at >= since ? [{ report: tracked.report, tracked, development }] : [],
    );
    const reach = 1 + WORTH_PER_TENFOLD_SHARES * Math.log10(1 + sumOf(listed, ({ report }) => rules.sharesOf(report)));
    return listed.map((entry) => ({ entry, reach }));
  });
  // Results and reviews are filler among world news, but they are what feeds on sport or film are read for.
  const isMostlySoft =
    sumOf(recent, ({ entry: { tracked } }) => tracked.judgement.kind.soft - tracked.judgement.kind.news) > 0;

  return recent
    .map(({ entry: { report, tracked, development }, reach }) => {
      const { minor, notable, must, unfit } = predict(weights.worth, signsOf(tracked, development));
      const { kind } = tracked.judgement;
      const soft = isMostlySoft || rules.isAskedFor(report) ? kind.soft : 0;
      const value = VALUES.minor * (minor + soft) + VALUES.notable * notable + VALUES.must * must;
      const worth = reach * value * Math.min(1, 1 - unfit + soft) ** CAUTION;
      const notNews = kind.news + soft >= LEAST_NEWS_CHANCE ? undefined : likeliestOtherKind(kind);
      return { report, tracked, development, worth, mustChance: must, notNews };
    })
    .sort((one, other) => other.worth - one.worth || (one.report.key < other.report.key ? -1 : 1));
}

function likeliestOtherKind(chances: Record<Kind, number>): OtherKind | undefined {
  return KINDS.filter((kind) => kind !== 'news').sort((one, other) => chances[other] - chances[one])[0];
}

/** The worthiest news report of each development of the last day. */
export function daysNews<R extends Report>(weighed: Weighed<R>[], now: number): Weighed<R>[] {
  const news = weighed.filter(({ notNews, tracked }) => !notNews && tracked.at >= now - DAY_MS);
  return [...groupedBy(news, ({ development }) => development).values()].flatMap((reports) => reports.slice(0, 1));
}

export function barAmong(weighed: Weighed<Report>[], now: number, selectivity: Selectivity): number {
  const worths = daysNews(weighed, now).map(({ worth }) => worth);
  return barOf(worths, selectivity);
}

/** How the built-in editor rates a report now, given what followers have been told. */
export function rate(weighed: Weighed<Report>, verdict: Verdict<unknown>, bar: number, now: number): Rating {
  const { worth, mustChance, notNews, tracked } = weighed;
  const untold = worth * (1 - verdict.toldChance) ** CAUTION;
  const freshness = 0.5 ** (Math.max(0, now - tracked.at) / HOUR_MS / FRESHNESS_HALF_LIFE_HOURS);
  const objection = notNews ?? (verdict.guess.kind === 'same' ? 'told' : untold < bar ? 'below-bar' : null);
  return { score: untold * freshness, mustChance, objection };
}
