import { logOdds, type Signs } from '../learned/network.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { sum, sumOf } from '../runtime/sum.ts';
import type { Reading } from './corpus.ts';
import { haveRivalNames, headlineOf, isName, isOrdinary } from './differences.ts';
import type { Judgement } from './judge.ts';
import { blend, similarity } from './similarity.ts';
import { countNewTurns, turnsIn } from './turns.ts';
import type { Term, Word } from './vocabulary.ts';

/** A report or a post, as it is compared with others. */
export interface Telling {
  reading: Reading;
  judgement: Judgement;
  outlet: string;
  at: number;
}

/** Tellings of one development, oldest first, with what they have to say between them. */
export interface Coverage {
  tellings: Telling[];
  vector: Reading['vector'];
  terms: Set<Term>;
  headlineTerms: Set<Term>;
  headlineWords: Set<string>;
  largestFigure: number;
  toll: number;
}

/** A development is known by its first telling and its latest ones, up to this many in all. */
const TELLINGS_COMPARED = 10;
/** A new word counts as a sign only where the texts are about this alike. Between unrelated texts all words are new. */
const RELATED_SIMILARITY = 0.25;
/** Beyond about sevenfold, a larger figure says no more. */
const MAX_FIGURE_GROWTH = 2;

export function coverageOf(all: Telling[]): Coverage {
  const tellings = all.length > TELLINGS_COMPARED ? [...all.slice(0, 1), ...all.slice(1 - TELLINGS_COMPARED)] : all;
  const vector = blend(tellings.map(({ reading }) => ({ vector: reading.vector, weight: 1 })));
  const coverage = { tellings, vector, terms: new Set(vector.terms), largestFigure: 0, toll: 0 };
  const headlineTerms = new Set<Term>();
  const headlineWords = new Set<string>();
  for (const { reading, judgement } of tellings) {
    for (const { term } of headlineOf(reading)) headlineTerms.add(term);
    for (const word of judgement.headlineWords) headlineWords.add(word);
    coverage.toll = Math.max(coverage.toll, judgement.toll);
    coverage.largestFigure = Math.max(coverage.largestFigure, largestFigure(reading));
  }
  return { ...coverage, headlineTerms, headlineWords };
}

/** What shows whether a report tells the same development as some coverage, a later one, or another story. */
export function relationSigns(report: Telling, coverage: Coverage): Signs {
  const { reading, judgement } = report;
  const { tellings } = coverage;
  const likenesses = tellings.map((telling) => similarity(reading.vector, telling.reading.vector));
  const most = Math.max(...likenesses);
  const nearest = tellings[likenesses.indexOf(most)] ?? report;
  const whole = similarity(reading.vector, coverage.vector);
  const meanOf = (pick: (telling: Telling) => number) => sumOf(tellings, pick) / tellings.length;
  const hoursAfter = (telling: Telling | undefined) => logHours(report.at - (telling?.at ?? report.at));

  const headline = headlineOf(reading);
  const isKnown = ({ term }: Word) => coverage.terms.has(term);
  const names = headline.filter((word) => isName(word, reading));
  const otherNames = headlineOf(nearest.reading).filter((word) => isName(word, nearest.reading));
  const figures = headline.filter(isFigure);
  const figure = largestFigure(reading);
  const inBoth = headline.filter(({ term }) => coverage.headlineTerms.has(term));
  const shared = sharedTerms(reading, coverage);

  const measures = {
    nearest: most,
    mean: sum(likenesses) / tellings.length,
    first: likenesses[0] ?? 0,
    whole,
    sharedWords: Math.log1p(shared.words),
    wordsSimilarity: shared.wordsWeight,
    strongestTerm: shared.strongest,
    headlineKnown: weightShare(reading, coverage.terms),
    headlineInHeadlines: weightShare(reading, coverage.headlineTerms),
    otherHeadlineKnown: weightShare(nearest.reading, new Set(reading.vector.terms)),
    knownNames: Math.min(3, names.filter(isKnown).length),
    newNames: Math.min(3, names.filter((word) => !isKnown(word)).length),
    lostNames: Math.min(3, otherNames.filter(({ term }) => !reading.vector.terms.includes(term)).length),
    rivalNames: Number(most >= RELATED_SIMILARITY && haveRivalNames(reading, nearest.reading)),
    newTurns: Math.min(
      2,
      countNewTurns(
        reading,
        tellings.map((telling) => telling.reading),
      ),
    ),
    lostTurns: Math.min(2, countNewTurns(nearest.reading, [reading])),
    hasTurn: Number(turnsIn(headline).length > 0),
    knownFigures: Math.min(2, [...headline, ...reading.lead].filter((word) => isFigure(word) && isKnown(word)).length),
    newFigure: Number(figures.some((word) => !isKnown(word))),
    firstFigure: Number(figure > 0 && coverage.largestFigure === 0),
    figureGrowth: figureGrowth(figure, coverage.largestFigure),
    firstToll: coverage.toll === 0 ? Math.log1p(judgement.toll) : 0,
    tollGrowth: Math.max(0, figureGrowth(judgement.toll, coverage.toll)),
    tollShortfall: Math.max(0, figureGrowth(coverage.toll, judgement.toll)),
    sameToll: Number(judgement.toll > 0 && Math.abs(Math.log(judgement.toll / coverage.toll)) < 0.4),
    sharedHeadlineNames: Math.min(3, inBoth.filter((word) => !isOrdinary(word.term)).length),
    sharedHeadlineWords: Math.min(4, inBoth.filter((word) => isOrdinary(word.term) && !word.term.common).length),
    sharedHeadlineShare: inBoth.length / Math.max(1, headline.length),
    coreShared: coreShared(reading, coverage),
    hoursAfterFirst: hoursAfter(tellings[0]),
    hoursAfterNearest: hoursAfter(nearest),
    hoursAfterLast: hoursAfter(tellings.at(-1)),
    tellings: Math.log(tellings.length),
    sameOutlet: meanOf(({ outlet }) => Number(outlet === report.outlet)),
    terms: Math.log1p(reading.vector.terms.length),
    otherTerms: Math.log1p(nearest.reading.vector.terms.length),
    english: Number(judgement.headlineWords.length > 0),
    news: judgement.kind.news,
    preview: judgement.kind.preview,
    otherNews: meanOf((telling) => telling.judgement.kind.news),
    otherPreview: meanOf((telling) => telling.judgement.kind.preview),
    must: logOdds(judgement.importance.must),
    otherMust: meanOf((telling) => logOdds(telling.judgement.importance.must)),
  };
  const words =
    Math.max(most, whole) < RELATED_SIMILARITY
      ? []
      : judgement.headlineWords.map((word) => `${coverage.headlineWords.has(word) ? 'known' : 'new'} ${word}`);
  return { measures, words };
}

/** Keeps the sign, so that "before" stays apart from "after". */
export function logHours(ms: number): number {
  return Math.sign(ms) * Math.log1p(Math.abs(ms) / HOUR_MS);
}

/** Two stories about one person or place share only names. The ordinary words show whether the event is the same. */
function sharedTerms({ vector }: Reading, coverage: Coverage) {
  const shared = { words: 0, wordsWeight: 0, strongest: 0 };
  vector.terms.forEach((term, at) => {
    if (!coverage.terms.has(term)) return;
    const weight = (vector.weights[at] ?? 0) * (coverage.vector.weights[coverage.vector.terms.indexOf(term)] ?? 0);
    shared.strongest = Math.max(shared.strongest, weight);
    if (!isOrdinary(term)) return;
    shared.words += 1;
    shared.wordsWeight += weight;
  });
  return shared;
}

/** The share of the coverage's headline words, counted each time they are used, that the text has too. */
function coreShared({ vector }: Reading, { tellings }: Coverage): number {
  const words = tellings.flatMap(({ reading }) => headlineOf(reading));
  return words.filter(({ term }) => vector.terms.includes(term)).length / Math.max(1, words.length);
}

/** How much of a headline, by the weight of its words, is among the terms. */
function weightShare(reading: Reading, terms: Set<Term>): number {
  let [found, all] = [0, 0];
  for (const { term } of headlineOf(reading)) {
    const weight = reading.vector.weights[reading.vector.terms.indexOf(term)] ?? 0;
    all += weight;
    if (terms.has(term)) found += weight;
  }
  return all > 0 ? found / all : 0;
}

function isFigure({ shape, term }: Word): boolean {
  return shape === 'figure' && !/^20\d\d$/.test(term.stem);
}

/** The headline's largest whole number, which may be a toll or a count. 0 when it has none. */
export function largestFigure(reading: Reading): number {
  const figures = headlineOf(reading).filter(isFigure);
  return Math.max(0, ...figures.map(({ term }) => (/^\d{1,9}$/.test(term.stem) ? Number(term.stem) : 0)));
}

/** As a logarithm, and 0 unless both texts have a figure. */
export function figureGrowth(figure: number, earlier: number): number {
  if (figure === 0 || earlier === 0) return 0;
  return Math.min(MAX_FIGURE_GROWTH, Math.max(-MAX_FIGURE_GROWTH, Math.log(figure / earlier)));
}
