import { stemmer } from 'stemmer';
import { remembering } from '../../runtime/remembering.ts';
import { countryOf } from '../../stories/countries.ts';
import { fold, WORD } from '../reading/words.ts';

/** Gives the phrases that a text has, in the order of their first mention, each with the number of words before it. */
export type PhraseFinder = (text: string, isEnglish: boolean) => Map<string, number>;

interface Word {
  written: string;
  folded: string;
  /** What the English forms of the word have in common. */
  root: string;
}

/** The marks at the end of C++ and C# are part of the word. */
const EACH_WORD = new RegExp(String.raw`(?:${WORD})(?:\+\+|(?<=\b\w)#)?`, 'gu');
/** WHO, US and ICE are other words in lower case, so a short word in capitals matches only capitals. */
const ACRONYM = /^(\p{Lu}{2,4})s?$/u;
const DOTTED_LETTER = /(?<!\p{L})(\p{Lu})\.(?=\p{Lu}(?!\p{L}))/gu;
/** A full stemmer goes too far on long words: it would find "renewable" in "renewed", and "celebrity" in "celebrate". */
const ENGLISH_ENDING = /(?<=.{5})(?:(?:ing|ed|er|al|ist|ism|ian|ion|e)s?|(?<!s)s)$/;
/** The stemmer is trusted for a stem this short, or one letter longer if it has cut off no more than these. */
const SHORT_STEM = { letters: 4, cut: 2 };
/**
 * Outside English, a word of so many letters is found with a short ending (Wahlen), at the start of any word
 * (Klimaschutz), or anywhere in one (Verkehrsunfall).
 */
const LEAST_LETTERS = { withEnding: 4, atStart: 5, anywhere: 6 };
const MAX_ENDING_LETTERS = 2;

/** Finds an operator's words and phrases in any of their forms, whatever their letter case, accents or hyphens. */
export function createPhraseFinder(phrases: string[]): PhraseFinder {
  const wordOf = remembering(readWord);
  const wordsOf = (text: string) => (text.normalize().replace(DOTTED_LETTER, '$1').match(EACH_WORD) ?? []).map(wordOf);
  const sought = phrases.map((phrase) => ({ phrase, words: wordsOf(phrase) })).filter(({ words }) => words.length > 0);

  return (text, isEnglish) => {
    const words = wordsOf(text);
    const found = new Map<string, number>();
    words.forEach((_, at) => {
      for (const { phrase, words: wanted } of sought) {
        if (!found.has(phrase) && startsAt(words, at, wanted, isEnglish)) found.set(phrase, at);
      }
    });
    return found;
  };
}

function startsAt(words: Word[], at: number, wanted: Word[], isEnglish: boolean): boolean {
  if (wanted.every((each, offset) => isFormOf(words[at + offset], each, isEnglish))) return true;
  return isSpeltAsOne(words[at], words[at + 1], wanted) || isSpeltAsOne(wanted[0], wanted[1], words.slice(at, at + 1));
}

/** Whether two words make the one, as "heat waves" make "heatwave". */
function isSpeltAsOne(first: Word | undefined, second: Word | undefined, [one, ...more]: Word[]): boolean {
  if (!first || !second || !one || more.length > 0 || one.folded.length < LEAST_LETTERS.anywhere) return false;
  return one.folded.startsWith(first.folded) && rootOf(first.folded + second.folded) === one.root;
}

function isFormOf(word: Word | undefined, wanted: Word, isEnglish: boolean): boolean {
  if (!word) return false;
  if (word.root === wanted.root) return !ACRONYM.test(wanted.written) || ACRONYM.test(word.written);
  if (isEnglish || wanted.folded.length < LEAST_LETTERS.withEnding) return false;
  if (wanted.folded.length >= LEAST_LETTERS.anywhere && word.folded.includes(wanted.folded)) return true;
  if (wanted.folded.length >= LEAST_LETTERS.atStart && word.folded.startsWith(wanted.folded)) return true;
  const stem = wanted.folded.replace(/(?<=.{4})(?:e[ns]|[aeiosаеиоыя])$/, '');
  return word.folded.startsWith(stem) && word.folded.length <= stem.length + MAX_ENDING_LETTERS;
}

function readWord(written: string): Word {
  const folded = fold(written);
  const acronym = ACRONYM.exec(written)?.[1];
  const country = countryOf(folded.charAt(0).toUpperCase() + folded.slice(1));
  return { written, folded, root: acronym ? rootOf(fold(acronym)) : (country ?? rootOf(folded)) };
}

function rootOf(folded: string): string {
  const stem = stemmer(folded);
  const isShort = stem.length <= SHORT_STEM.letters + Number(folded.length - stem.length <= SHORT_STEM.cut);
  return isShort ? stem : folded.replace(/(?:y|ie[sd])$/, 'i').replace(ENGLISH_ENDING, '');
}
