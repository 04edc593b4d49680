import { readFigures } from '../reading/figures.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { termsOf } from '../reading/language.ts';
import { wordsOf } from '../reading/words.ts';

/** Two stems that agree in so many first letters, and in most of the shorter, are forms of one word. */
const SAME_WORD = { letters: 5, shareOfShorter: 0.75 };
/** Languages that join words, so that "Strom" is found again in "Stromausfall" and "Hitze" in "Sommerhitze". */
const COMPOUNDING = ['de', 'nl', 'sv', 'da', 'no', 'nb', 'fi'];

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
