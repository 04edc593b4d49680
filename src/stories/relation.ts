import { logOdds, type Signs } from '../learned/network.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { sum, sumOf } from '../runtime/sum.ts';
import type { Reading } from './corpus.ts';
import { haveRivalNames, headlineOf, isFigure, isName, isOrdinary } from './differences.ts';
import type { Judgement } from './judge.ts';
import { blend, similarity } from './similarity.ts';
import { countNewTurns, turnsIn } from './turns.ts';
import type { Term, Word } from './vocabulary.ts';

/** A report or a post, as it is compared with others. */
export interface Comparable {
  reading: Reading;
  judgement: Judgement;
  outlet: string;
  at: number;
}

/** Texts on one development, oldest first, with what they have to say between them. */
export interface Coverage {
  texts: Comparable[];
  vector: Reading['vector'];
  terms: Set<Term>;
  headlineTerms: Set<Term>;
  headlineWords: Set<string>;
  largestFigure: number;
  toll: number;
}

/** A development is known by its first text and its latest ones, up to this many in all. */
const TEXTS_COMPARED = 10;
/** A new word counts as a sign only where the texts are about this alike. Between unrelated texts all words are new. */
const RELATED_SIMILARITY = 0.25;
/** Beyond about sevenfold, a larger figure says no more. */
const MAX_FIGURE_GROWTH = 2;

function comparedOf(all: Comparable[]): Comparable[] {
  return all.length > TEXTS_COMPARED ? [...all.slice(0, 1), ...all.slice(1 - TEXTS_COMPARED)] : all;
}

/** The words of a development's texts, taken together. */
export function blendOf(all: Comparable[]): Reading['vector'] {
  return blend(comparedOf(all).map(({ reading }) => ({ vector: reading.vector, weight: 1 })));
}

export function coverageOf(all: Comparable[]): Coverage {
  const [texts, vector] = [comparedOf(all), blendOf(all)];
  const coverage = { texts, vector, terms: new Set(vector.terms), largestFigure: 0, toll: 0 };
  const headlineTerms = new Set<Term>();
  const headlineWords = new Set<string>();
  for (const { reading, judgement } of texts) {
    for (const { term } of headlineOf(reading)) headlineTerms.add(term);
    for (const word of judgement.headlineWords) headlineWords.add(word);
    coverage.toll = Math.max(coverage.toll, judgement.toll);
    coverage.largestFigure = Math.max(coverage.largestFigure, largestFigure(reading));
  }
  return { ...coverage, headlineTerms, headlineWords };
}

/** What shows whether a report tells the same development as some coverage, a later one, or another story. */
export function relationSigns(report: Comparable, coverage: Coverage): Signs {
  const { reading, judgement } = report;
  const { texts } = coverage;
  const likenesses = texts.map((text) => similarity(reading.vector, text.reading.vector));
  const most = Math.max(...likenesses);
  const nearest = texts[likenesses.indexOf(most)] ?? report;
  const whole = similarity(reading.vector, coverage.vector);
  const meanOf = (pick: (text: Comparable) => number) => sumOf(texts, pick) / texts.length;
  const hoursAfter = (text: Comparable | undefined) => logHours(report.at - (text?.at ?? report.at));

  const headline = headlineOf(reading);
  const isKnown = ({ term }: Word) => coverage.terms.has(term);
  const names = headline.filter((word) => isName(word, reading));
  const otherNames = headlineOf(nearest.reading).filter((word) => isName(word, nearest.reading));
  const figures = headline.filter(isCount);
  const figure = largestFigure(reading);
  const inBoth = headline.filter(({ term }) => coverage.headlineTerms.has(term));
  const shared = sharedTerms(reading, coverage);

  const measures = {
    nearest: most,
    mean: sum(likenesses) / texts.length,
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
        texts.map((text) => text.reading),
      ),
    ),
    lostTurns: Math.min(2, countNewTurns(nearest.reading, [reading])),
    hasTurn: Number(turnsIn(headline).length > 0),
    knownFigures: Math.min(2, [...headline, ...reading.lead].filter((word) => isCount(word) && isKnown(word)).length),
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
    hoursAfterFirst: hoursAfter(texts[0]),
    hoursAfterNearest: hoursAfter(nearest),
    hoursAfterLast: hoursAfter(texts.at(-1)),
    compared: Math.log(texts.length),
    sameOutlet: meanOf(({ outlet }) => Number(outlet === report.outlet)),
    terms: Math.log1p(reading.vector.terms.length),
    otherTerms: Math.log1p(nearest.reading.vector.terms.length),
    english: Number(judgement.headlineWords.length > 0),
    news: judgement.kind.news,
    preview: judgement.kind.preview,
    otherNews: meanOf((text) => text.judgement.kind.news),
    otherPreview: meanOf((text) => text.judgement.kind.preview),
    must: logOdds(judgement.importance.must),
    otherMust: meanOf((text) => logOdds(text.judgement.importance.must)),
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
function coreShared({ vector }: Reading, { texts }: Coverage): number {
  const words = texts.flatMap(({ reading }) => headlineOf(reading));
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

/** A figure other than a year. */
function isCount(word: Word): boolean {
  return isFigure(word) && !/^20\d\d$/.test(word.term.stem);
}

/** The headline's largest whole number, which may be a toll or a count. 0 when it has none. */
export function largestFigure(reading: Reading): number {
  const figures = headlineOf(reading).filter(isCount);
  return Math.max(0, ...figures.map(({ term }) => (/^\d{1,9}$/.test(term.stem) ? Number(term.stem) : 0)));
}

/** As a logarithm, and 0 unless both texts have a figure. */
export function figureGrowth(figure: number, earlier: number): number {
  if (figure === 0 || earlier === 0) return 0;
  return Math.min(MAX_FIGURE_GROWTH, Math.max(-MAX_FIGURE_GROWTH, Math.log(figure / earlier)));
}
