import { type Network, predict, type Signs } from '../learned/network.ts';
import type { RelationKind } from '../learned/weights.ts';
import type { Placement } from '../store/placements.ts';
import { fillOneTemplate } from './differences.ts';
import { type Comparable, type Coverage, coverageOf, relationSigns } from './relation.ts';
import { similarity, type Vector } from './similarity.ts';
import { createTermIndex } from './term-index.ts';

/** A text that has a place among the stories. */
export interface Tracked extends Comparable {
  key: string;
  /** The key of the report under which a feed listed this one as other coverage of the same news. */
  listedWith?: string;
}

/** One thing that happened. */
export interface Development<R extends Tracked = Tracked> {
  id: string;
  storyId: string;
  /** Oldest first. */
  reports: R[];
}

export interface Tracker<R extends Tracked> {
  /** By the key of each of their reports. */
  developments: Map<string, Development<R>>;
  /** The few developments that a new report is most like. */
  optionsFor(report: R): { development: Development<R>; signs: Signs }[];
  place(report: R, placement: Placement): void;
}

/** The least chance at which a report joins a development, and at which it starts a new one in that development's story. */
const JOINS_DEVELOPMENT = 0.45;
const JOINS_STORY = 0.5;

// Each report is looked up by its heaviest terms among a bounded number of others, which keeps the time linear.
const KEY_TERM_WEIGHT = 0.12;
const REPORTS_SEARCHED_PER_TERM = 40;
const NEAREST_REPORTS = 10;
const LEAST_KEY_SIMILARITY = 0.08;
const MAX_OPTIONS = 3;
const LEAST_REPORTS_KEPT = 4;

/** Keeps every report where an earlier cycle placed it, and places the new ones in the order of their dates. */
export function trackReports<R extends Tracked>(
  reports: R[],
  trust: number,
  placements: Map<string, Placement>,
  network: Network<RelationKind>,
): Map<string, Development<R>> {
  const tracker = createTracker<R>(trust);
  const inOrder = reports.toSorted((one, other) => one.at - other.at || (one.key < other.key ? -1 : 1));
  for (const report of inOrder) {
    const placement = placements.get(report.key);
    if (placement) tracker.place(report, placement);
  }
  const unplaced = inOrder.filter(({ key }) => !placements.has(key));
  for (const report of [
    ...unplaced.filter((each) => !each.listedWith),
    ...unplaced.filter((each) => each.listedWith),
  ]) {
    const listed = tracker.developments.get(report.listedWith ?? '');
    const given = listed && { storyId: listed.storyId, developmentId: listed.id };
    tracker.place(report, given ?? placementOf(report, tracker.optionsFor(report), network));
  }
  return tracker.developments;
}

export function placementOf(
  { key }: Tracked,
  options: ReturnType<Tracker<Tracked>['optionsFor']>,
  network: Network<RelationKind>,
): Placement {
  const judged = options.map(({ development, signs }) => ({ ...development, ...predict(network, signs) }));
  const [likeliest] = judged.toSorted((one, other) => other.same - one.same);
  if (likeliest && likeliest.same >= JOINS_DEVELOPMENT)
    return { storyId: likeliest.storyId, developmentId: likeliest.id };
  const [related] = judged.toSorted((one, other) => one.different - other.different);
  return { storyId: related && 1 - related.different >= JOINS_STORY ? related.storyId : key, developmentId: key };
}

/** `trust` says how reliable the corpus's word statistics are, from 0 to 1. */
export function createTracker<R extends Tracked>(trust: number): Tracker<R> {
  const developments = new Map<string, Development<R>>();
  const byId = new Map<string, Development<R>>();
  const coverages = new Map<Development<R>, Coverage>();
  const index = createTermIndex<Development<R>>(REPORTS_SEARCHED_PER_TERM);

  function signsOf(report: R, development: Development<R>): Signs {
    const coverage = coverages.get(development) ?? coverageOf(development.reports);
    // Most developments are small, and keeping the coverage of each would cost more memory than the time is worth.
    if (development.reports.length >= LEAST_REPORTS_KEPT) coverages.set(development, coverage);
    return relationSigns(report, coverage);
  }

  return {
    developments,

    optionsFor(report) {
      const near = index
        .nearest(keyTerms(report.reading.vector), NEAREST_REPORTS)
        .filter(({ score }) => score >= LEAST_KEY_SIMILARITY);
      const options = [...new Set(near.map(({ item }) => item))]
        .slice(0, MAX_OPTIONS)
        .filter(({ reports: [first] }) => first && mayJoin(report, first))
        .map((development) => ({ development, signs: signsOf(report, development) }));
      for (const { signs } of options) {
        const rivals = options.filter((option) => option.signs !== signs);
        signs.measures.trust = trust;
        signs.measures.bestRival = Math.max(0, ...rivals.map((rival) => rival.signs.measures.whole ?? 0));
      }
      return options;
    },

    place(report, { storyId, developmentId: id }) {
      const development = byId.get(id) ?? { id, storyId, reports: [] };
      byId.set(id, development);
      developments.set(report.key, development);
      development.reports.splice(development.reports.findLastIndex(({ at }) => at <= report.at) + 1, 0, report);
      coverages.delete(development);
      index.add(development, keyTerms(report.reading.vector));
    },
  };
}

/** A report must have something in common with a development's first, or a round-up could chain two stories. */
function mayJoin({ reading }: Tracked, first: Tracked): boolean {
  return similarity(reading.vector, first.reading.vector) > 0 && !fillOneTemplate(reading, first.reading);
}

/** A term that no other text has could link nothing. */
function keyTerms({ terms, weights }: Vector): Vector {
  const key: Vector = { terms: [], weights: [] };
  terms.forEach((term, at) => {
    const weight = weights[at] ?? 0;
    if (weight < KEY_TERM_WEIGHT || term.texts === 1) return;
    key.terms.push(term);
    key.weights.push(weight);
  });
  return key;
}
