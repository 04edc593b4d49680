import { distance } from 'fastest-levenshtein';
import { isEnglishWord, isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { fold, WORD, wordsOf } from '../reading/words.ts';

const WRITTEN_WORD = new RegExp(WORD, 'gu');
/** Shorter names are one letter apart by chance. */
const MIN_NAME_LETTERS = { besideSameWord: 4, alone: 7 };
const ENGLISH_SLIPS = [
  /\b(the|an?|of|to|and|for|with|from|has|was) \1 /,
  /\b(?:the an?|an? the) /,
  // A plural for a participle: ", warnings it will not ...".
  /, \p{Ll}+ings (?:it|he|she) /u,
];
/** Two letters between words, which is how a slip in "at", "in" or "of" looks. */
const TWO_LETTERS = /(?<=\p{Ll} )[a-z]{2}(?= \p{L})/gu;
/** Parts of names, and abbreviations, that the dictionary lacks. */
const TWO_LETTER_WORDS = 'al da de di du el en et ex km la le vs'.split(' ');

/** Whether a sentence has a slip of the pen that its own page, or plain English, shows up. */
export function hasSlip(sentence: string, source: Source): boolean {
  return misspellsName(sentence, source) || (source.language === 'en' && hasEnglishSlip(sentence));
}

function hasEnglishSlip(sentence: string): boolean {
  return (
    ENGLISH_SLIPS.some((slip) => slip.test(sentence)) ||
    (sentence.match(TWO_LETTERS) ?? []).some(
      (word) => !isEnglishWord(word) && !isStopword(word, 'en') && !TWO_LETTER_WORDS.includes(word),
    )
  );
}

/** A capitalised word that the page has in this sentence alone, and one letter from a word of the headline. */
function misspellsName(sentence: string, { headline, text }: Source): boolean {
  const shown = wordsOf(headline);
  const written = sentence.match(WRITTEN_WORD) ?? [];
  const own = written.map(fold);
  return written.some((name, at) => {
    const word = fold(name);
    if (at === 0 || !/^\p{Lu}\p{Ll}+$/u.test(name) || shown.includes(word)) return false;
    const isNearMiss = shown.some((right, place) => {
      const isBesideSameWord = own[at - 1] === shown[place - 1];
      return (
        word.length >= MIN_NAME_LETTERS[isBesideSameWord ? 'besideSameWord' : 'alone'] &&
        !own.includes(right) &&
        // Words that differ only at the end are forms of one word.
        !word.startsWith(right.slice(0, -1)) &&
        distance(word, right) === 1
      );
    });
    // The description often repeats the lead, slip and all.
    const leadUp = sentence.slice(0, sentence.indexOf(name));
    return isNearMiss && text.split('\n').every((line) => !line.includes(name) || line.includes(leadUp));
  });
}
