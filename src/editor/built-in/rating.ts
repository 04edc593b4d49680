import { predict } from '../../learned/network.ts';
import { KINDS, type Kind, type OtherKind, shippedWeights } from '../../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../../runtime/clock.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { sumOf } from '../../runtime/sum.ts';
import { developmentsOf, type News, type Report, type Tracked } from '../../stories/news.ts';
import type { Verdict } from '../../stories/told.ts';
import type { Development } from '../../stories/tracking.ts';
import { FIT } from '../beat/beat.ts';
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
  isOnBeat: boolean;
}

export interface WeighingRules<R extends Report> {
  now: number;
  /** Older reports are not weighed. */
  maxAgeMs: number;
  /** How many Bluesky accounts have shared a report. */
  sharesOf(report: R): number;
  /** Whether the operator has asked for a report's topic by name, as for sport. */
  isAskedFor(report: R): boolean;
  /** How well a report fits the beat. Left out, all are on it. */
  fitOf?(key: string): number;
}

/** What a post is worth to followers, by the importance of its development. */
const VALUES = { minor: 0.05, notable: 1, must: 8 };
/**
 * A post that is unfit or a repeat does harm besides wasting a turn. So worth is multiplied by the chance that it is
 * not, raised to these powers.
 */
const CAUTION = { unfit: 2, repeat: 1.35 };
/** A report is taken for news from this chance on. The bar keeps out the doubtful ones wherever there is a choice. */
const LEAST_NEWS_CHANCE = 0.3;
/** Importance is judged within the beat: worth is multiplied by a report's fit, up to a limit, raised to this power. */
const CENTRALITY = { mostFit: 2, power: 2 };
export const SOFT_TOPIC: RegExp = /^(?:sports?|culture)$/i;
const LEAST_REPORTS_FOR_HABIT = 15;
const FRESHNESS_HALF_LIFE_HOURS = 30;
/** A hundred shares add half to the worth: they show interest, not that a story is true. */
const WORTH_PER_TENFOLD_SHARES = 0.25;

/** Every recent report, the worthiest first. */
export function weighReports<R extends Report>(news: News<R>, rules: WeighingRules<R>): Weighed<R>[] {
  const since = rules.now - Math.max(DAY_MS, rules.maxAgeMs);
  const { fitOf = () => FIT.on } = rules;
  const signsOf = createWorthSigns(news, rules.now);
  const recent = developmentsOf(news).flatMap((development) => {
    const listed = development.reports.flatMap((tracked) =>
      tracked.report && tracked.at >= since && fitOf(tracked.key) >= FIT.touches
        ? [{ report: tracked.report, tracked, development }]
        : [],
    );
    const reach = 1 + WORTH_PER_TENFOLD_SHARES * Math.log10(1 + sumOf(listed, ({ report }) => rules.sharesOf(report)));
    return listed.map((entry) => ({ entry, reach }));
  });
  const softTopics = softTopicsAmong(recent.map(({ entry }) => entry));

  return recent
    .map(({ entry: { report, tracked, development }, reach }) => {
      const { minor, notable, must, unfit } = predict(shippedWeights().worth, signsOf(tracked, development));
      const { kind } = tracked.judgement;
      const soft = softTopics.has(report.topic) || rules.isAskedFor(report) ? kind.soft : 0;
      const value = VALUES.minor * minor + VALUES.notable * notable + VALUES.must * must;
      const isOnBeat = fitOf(report.key) >= FIT.on;
      const centrality = Math.min(CENTRALITY.mostFit, fitOf(report.key)) ** CENTRALITY.power;
      const worth = reach * centrality * (value * (1 - unfit) ** CAUTION.unfit + VALUES.minor * soft);
      const notNews = kind.news + soft >= LEAST_NEWS_CHANCE ? undefined : likeliestOtherKind(kind);
      return { report, tracked, development, worth, mustChance: must, notNews, isOnBeat };
    })
    .sort((one, other) => other.worth - one.worth || (one.report.key < other.report.key ? -1 : 1));
}

/**
 * Results and reviews are filler among other news, but they are what feeds on sport or culture are read for. So they
 * count as news under a feed topic that has mostly such pieces. Any other topic than those two must have many, to show a habit.
 */
function softTopicsAmong(recent: Pick<Weighed<Report>, 'report' | 'tracked'>[]): Set<string | null> {
  const soft = [...groupedBy(recent, ({ report }) => report.topic)].filter(([topic, reports]) => {
    const isTelling = reports.length >= LEAST_REPORTS_FOR_HABIT || SOFT_TOPIC.test(topic ?? '');
    return isTelling && sumOf(reports, ({ tracked: { judgement } }) => judgement.kind.soft - judgement.kind.news) > 0;
  });
  return new Set(soft.map(([topic]) => topic));
}

function likeliestOtherKind(chances: Record<Kind, number>): OtherKind | undefined {
  return KINDS.filter((kind) => kind !== 'news').sort((one, other) => chances[other] - chances[one])[0];
}

/** The worthiest news report of each development of the last day. */
export function daysNews<R extends Report>(weighed: Weighed<R>[], now: number): Weighed<R>[] {
  const news = weighed.filter(({ notNews, isOnBeat, tracked }) => !notNews && isOnBeat && tracked.at >= now - DAY_MS);
  return [...groupedBy(news, ({ development }) => development).values()].flatMap((reports) => reports.slice(0, 1));
}

export function barAmong(weighed: Weighed<Report>[], now: number, selectivity: Selectivity): number {
  const worths = daysNews(weighed, now).map(({ worth }) => worth);
  return barOf(worths, selectivity);
}

/** How the built-in editor rates a report now, given what followers have been told. */
export function rate(weighed: Weighed<Report>, verdict: Verdict<unknown>, bar: number, now: number): Rating {
  const { worth, mustChance, tracked } = weighed;
  const untold = worth * (1 - verdict.toldChance) ** CAUTION.repeat;
  const freshness = 0.5 ** (Math.max(0, now - tracked.at) / HOUR_MS / FRESHNESS_HALF_LIFE_HOURS);
  const objection = objectionTo(weighed, verdict) ?? (untold < bar ? 'below-bar' : null);
  return { score: untold * freshness, mustChance, objection };
}

function objectionTo({ isOnBeat, notNews }: Weighed<Report>, { guess }: Verdict<unknown>): Rating['objection'] {
  if (!isOnBeat) return 'off-beat';
  return notNews ?? (guess.kind === 'same' ? 'told' : null);
}
