import { capitalRuns } from '../reading/capitals.ts';
import { readFigures } from '../reading/figures.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { isEnglishWord, termsOf } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases, hasSign } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';

/** Two stems that agree in so many first letters, and in most of the shorter, are forms of one word. */
const SAME_WORD = { letters: 5, shareOfShorter: 0.75 };
/** Languages that join words, so that "Strom" is found again in "Stromausfall" and "Hitze" in "Sommerhitze". */
const COMPOUNDING = ['de', 'nl', 'sv', 'da', 'no', 'nb', 'fi'];

/** The turn from a set-up to the news comes within so many sentences. */
const TURN_SENTENCES = 2;
/** A sentence's subject is among its first words. */
const SUBJECT_WORDS = 5;

/** What a text speaks of: its meaningful words, with each country and figure under one name however it is written. */
export function ideasOf(text: string, language: string): Set<string> {
  const names = findKnownNames(text, language).filter(({ kind }) => kind !== 'date');
  const figures = readFigures(text, language).filter((figure) => !/^\p{Script=Han}+$/u.test(figure.text));
  const spelt = termsOf([...names, ...figures].map((found) => found.text).join(' '), language);
  const words = [...termsOf(text, language)].filter((term) => !spelt.has(term));
  return new Set([...words, ...names.map(({ id }) => `=${id}`), ...figures.map(({ values }) => `=${values[0]}`)]);
}

/** Those of `ideas` that a text has, in any form: presidency for presidential, Kenyan for Kenya, 12 for twelve. */
export function ideasIn(ideas: Set<string>, text: string, language: string): string[] {
  const own = [...ideasOf(text, language)];
  const compounds = COMPOUNDING.includes(language) ? wordsOf(text) : [];
  return [...ideas].filter(
    (idea) =>
      own.some((other) => isSameWord(idea, other)) ||
      (idea.length >= SAME_WORD.letters && compounds.some((word) => word.includes(idea))),
  );
}

/** The share of one text's ideas that another has, from 0 to 1. */
export function overlap(text: string, other: string, language: string): number {
  const ideas = ideasOf(text, language);
  return ideasIn(ideas, other, language).length / Math.max(ideas.size, 1);
}

function isSameWord(one: string, other: string): boolean {
  if (one === other || one.startsWith('=')) return one === other;
  const needed = Math.max(SAME_WORD.letters, Math.ceil(Math.min(one.length, other.length) * SAME_WORD.shareOfShorter));
  return one.length >= needed && other.startsWith(one.slice(0, needed));
}

/**
 * Whether a sentence looks like the set-up for the news rather than the news: it opens on a spot or an hour, or a "But"
 * or "Now" soon turns away from it, or it shares only names with the headline, or it is about someone else.
 */
export function setsScene(sentence: string, following: string[], source: Source): boolean {
  return (
    hasSign('scene', sentence, source.language) ||
    following.slice(0, TURN_SENTENCES).some((next) => hasSign('turn', next, source.language)) ||
    sharesOnlyNames(sentence, source) ||
    isAboutBystander(sentence, source)
  );
}

/**
 * Whether a passage from below the lead, or from a standfirst, tells what came before the news or beside it. It
 * looks back, or it cites nobody and shares only names with the headline.
 */
export function isBackground(passage: string, source: Source): boolean {
  return (
    looksBack(passage, source) ||
    (!hasSign('attribution', passage, source.language) && sharesOnlyNames(passage, source))
  );
}

/** Whether a passage is dated by a month or a year and never comes to the present. */
export function looksBack(passage: string, { language }: Source): boolean {
  const has = (key: string) => hasSign(key, passage, language);
  return has('past') && !has('present') && !has('report');
}

function sharesOnlyNames(sentence: string, { language, headline }: Source): boolean {
  // German capitalises every noun.
  if (language === 'de' || headline === '') return false;
  const withoutNames = sentence.replace(/(?<= )\p{Lu}\S*/gu, '');
  return ideasIn(ideasOf(headline, language), withoutNames, language).length === 0;
}

function isAboutBystander(sentence: string, { language, headline }: Source): boolean {
  if (language !== 'en') return false;
  const shown = wordsOf(headline);
  return capitalRuns(sentence.split(' ').slice(0, SUBJECT_WORDS).join(' '), language).some(
    ({ words }) =>
      words.length > 1 &&
      words[0]?.folded !== 'the' &&
      !words.some(({ folded }) => findPhrases('ordinary-capitals', folded).has('title')) &&
      words.some(({ folded }) => !isEnglishWord(folded)) &&
      words.every(({ written, folded }) => /^\p{Lu}\p{Ll}+$/u.test(written) && !shown.includes(folded)) &&
      findKnownNames(words.map(({ written }) => written).join(' '), language).length === 0,
  );
}
