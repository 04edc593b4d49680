import { type Chances, logOdds, predict, type Signs } from '../../learned/network.ts';
import { KINDS, type Kind, type OtherKind, shippedWeights, type Weights, type Worth } from '../../learned/weights.ts';
import { DAY_MS, HOUR_MS } from '../../runtime/clock.ts';
import { groupedBy } from '../../runtime/grouped-by.ts';
import { sumOf } from '../../runtime/sum.ts';
import { developmentsOf, type News, type Report, type TrackedReport } from '../../stories/news.ts';
import { asUpdateIfUnsure, type Verdict } from '../../stories/told.ts';
import type { Development } from '../../stories/tracking.ts';
import { FIT } from '../beat/beat.ts';
import type { Rating } from '../editor.ts';
import { barOf, type Selectivity } from './bar.ts';
import { createWorthSigns } from './worth.ts';

/** A report with what it is worth, whether or not followers know its news. */
export interface WeighedReport<R extends Report> {
  report: R;
  tracked: TrackedReport<R>;
  development: Development<TrackedReport<R>>;
  worth: number;
  mustChance: number;
  /** What it is instead, when it is not a report that the account would post. */
  notNews: OtherKind | undefined;
  isOnBeat: boolean;
  /** What its shares and its fit to the beat multiply its worth by. */
  lift: number;
  /** The chance that it is soft news of a kind that the account wants. */
  wantedSoft: number;
  /** What its worth rests on. They are worked out again on demand, since few of many reports are rated. */
  measures(): Signs['measures'];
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
const VALUES = { minor: 0.05, notable: 1, must: 10 };
/**
 * A post that is unfit or a repeat does harm besides wasting a turn. So worth is multiplied by the chance that it is
 * not, raised to these powers.
 */
const CAUTION = { unfit: 2, repeat: 1.35 };
/** A rating is discounted for doubts that the worths which set the bar are not, so it needs only this share of the bar. */
const BAR_SHARE = 0.7;
/**
 * A report that is this likely to turn out a repeat is taken for one. A small corpus takes more, and more still when
 * the headline has a new turn of events, such as an arrest.
 */
const LIKELY_REPEAT = { usual: 0.15, inSmallCorpus: 0.4, withNewTurn: 0.85 };
/** From this trust on, at about 200 texts, that chance is reliable enough to overrule tier 1's guess of a repeat. */
const RELIABLE_TRUST = 0.9;
/** A report is taken for news from this chance on. The bar keeps out the doubtful ones wherever there is a choice. */
const LEAST_NEWS_CHANCE = 0.3;
/** Importance is judged within the beat: worth is multiplied by a report's fit, up to a limit, raised to this power. */
const CENTRALITY = { mostFit: 2.4, power: 3 };
export const SOFT_TOPIC: RegExp = /^(?:sports?|culture)$/i;
const LEAST_REPORTS_FOR_HABIT = 15;
const FRESHNESS_HALF_LIFE_HOURS = 30;
/** A hundred shares add half to the worth: they show interest, not that a story is true. */
const WORTH_PER_TENFOLD_SHARES = 0.25;

/** Every recent report, the worthiest first. */
export function weighReports<R extends Report>(
  news: News<R>,
  rules: WeighingRules<R>,
  network: Weights['worth'] = shippedWeights().worth,
): WeighedReport<R>[] {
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
      const chances = predict(network, signsOf(tracked, development));
      const { kind } = tracked.judgement;
      const wantedSoft = softTopics.has(report.topic) || rules.isAskedFor(report) ? kind.soft : 0;
      const fit = fitOf(report.key);
      const lift = reach * Math.min(CENTRALITY.mostFit, fit) ** CENTRALITY.power;
      return {
        report,
        tracked,
        development,
        lift,
        wantedSoft,
        worth: lift * (expectedValue(chances) + VALUES.minor * wantedSoft),
        mustChance: chances.must,
        notNews: kind.news + wantedSoft >= LEAST_NEWS_CHANCE ? undefined : likeliestOtherKind(kind),
        isOnBeat: fit >= FIT.on,
        measures: () => Object.assign(signsOf(tracked, development).measures, asMeasures(chances)),
      };
    })
    .sort((one, other) => other.worth - one.worth || (one.report.key < other.report.key ? -1 : 1));
}

function expectedValue({ minor, notable, must, unfit }: Chances<Worth>): number {
  return (VALUES.minor * minor + VALUES.notable * notable + VALUES.must * must) * (1 - unfit) ** CAUTION.unfit;
}

function asMeasures({ minor, notable, must, unfit }: Chances<Worth>): Signs['measures'] {
  return {
    worthMinor: logOdds(minor),
    worthNotable: logOdds(notable),
    worthMust: logOdds(must),
    worthUnfit: logOdds(unfit),
  };
}

/**
 * Results and reviews are filler among other news, but they are what feeds on sport or culture are read for. So they
 * count as news under a feed topic that has mostly such pieces. Any other topic than those two must have many, to show a habit.
 */
function softTopicsAmong(recent: Pick<WeighedReport<Report>, 'report' | 'tracked'>[]): Set<string | null> {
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
export function daysNews<R extends Report>(weighed: WeighedReport<R>[], now: number): WeighedReport<R>[] {
  const news = weighed.filter(({ notNews, isOnBeat, tracked }) => !notNews && isOnBeat && tracked.at >= now - DAY_MS);
  return [...groupedBy(news, ({ development }) => development).values()].flatMap((reports) => reports.slice(0, 1));
}

export function barAmong(weighed: WeighedReport<Report>[], now: number, selectivity: Selectivity): number {
  const worths = daysNews(weighed, now).map(({ worth }) => worth);
  return barOf(worths, selectivity);
}

/**
 * What shows how posting a report would turn out. Worth and told are weighed together, since each says much of the
 * other: a weighty report that is not quite the news already posted is often a side piece to it.
 */
export function resultSigns(weighed: WeighedReport<Report>, verdict: Verdict<unknown>): Signs {
  return { measures: Object.assign(weighed.measures(), verdict.measures), words: [] };
}

/** How the built-in editor rates a report now, given what followers have been told, and the verdict in that light. */
export function rate<P>(
  weighed: WeighedReport<Report>,
  first: Verdict<P>,
  { bar, now }: { bar: number; now: number },
): { rating: Rating; verdict: Verdict<P> } {
  const { lift, wantedSoft, mustChance, tracked } = weighed;
  const signs = resultSigns(weighed, first);
  const chances = predict(shippedWeights().result, signs);
  const isReliable = (signs.measures.trust ?? 0) >= RELIABLE_TRUST;
  const inSmallCorpus = first.measures.postNewTurns ? LIKELY_REPEAT.withNewTurn : LIKELY_REPEAT.inSmallCorpus;
  const isRepeat = chances.repeat >= (isReliable ? LIKELY_REPEAT.usual : inSmallCorpus);
  const verdict = isReliable && !isRepeat ? asUpdateIfUnsure(first) : first;
  const asNews = expectedValue(chances) * (1 - chances.repeat) ** CAUTION.repeat;
  const untold = lift * (asNews + VALUES.minor * wantedSoft * (1 - verdict.toldChance));
  const freshness = 0.5 ** (Math.max(0, now - tracked.at) / HOUR_MS / FRESHNESS_HALF_LIFE_HOURS);
  const objection =
    objectionTo(weighed, verdict.guess.kind === 'same' || isRepeat) ?? (untold < BAR_SHARE * bar ? 'below-bar' : null);
  return { verdict, rating: { score: untold * freshness, mustChance, objection } };
}

function objectionTo({ isOnBeat, notNews }: WeighedReport<Report>, isTold: boolean): Rating['objection'] {
  if (!isOnBeat) return 'off-beat';
  return notNews ?? (isTold ? 'told' : null);
}
