import { capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { withoutQuotations } from '../reading/quotations.ts';
import type { Source } from '../reading/source.ts';
import { findNames, findPhrases } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';

/** "The death toll from ...": within so many words, a noun is told apart from others of its kind. */
const NOUN_PHRASE_WORDS = 5;

/** Whether an English sentence says "he" or "her" of someone whom it has not introduced. */
export function hasStrayPronoun(sentence: string, { language }: Source): boolean {
  if (language !== 'en') return false;
  const text = withoutQuotations(sentence);
  const pronoun = /\b(?:he|she|him|his|her)\b/.exec(text);
  if (!pronoun) return false;
  const [before, after] = [text.slice(0, pronoun.index), text.slice(pronoun.index)];
  const people = peopleIn(before);
  // "In her first speech, Mayor Farrant ..." names her straight afterwards.
  if (people === 0)
    return !/^[^,]{0,60}$/.test(before) || peopleIn(after.match(/^[^,]*, ((?:\S+ ){1,4})/)?.[1] ?? '') === 0;
  // In "A judge jailed him", the one person named cannot be the one meant.
  const isObject = /^(?:him\b|her(?:[.,]| (?:to|for|in|on|with|of|from|after|at|a|the)\b))/.test(after);
  return isObject && people === 1 && !findPhrases('sentences', before).has('en clause');
}

function peopleIn(text: string): number {
  const places = [
    ...findKnownNames(text, 'en').map(({ text: name }) => name),
    ...findNames('places', text).map(({ name }) => name),
  ];
  const named = capitalRuns(text, 'en').filter(({ words, after, opensSentence }) => {
    if (['in', 'at', 'near', 'the'].includes(after) || words[0]?.folded === 'the') return false;
    const own = words.filter(({ written }) => !isAcronym(written) && !places.some((place) => place.includes(written)));
    return own.some(({ folded }) => !isEnglishWord(folded)) || own.length > (opensSentence ? 1 : 0);
  });
  return named.length + (findPhrases('sentences', text).get('en person')?.length ?? 0);
}

/** Whether a sentence opens like "The attack was ...", which takes it as known which attack is meant. */
export function opensWithUnspecifiedNoun(sentence: string): boolean {
  if (!/^The \p{Ll}/u.test(sentence)) return false;
  for (const word of sentence.split(' ').slice(2, 2 + NOUN_PHRASE_WORDS)) {
    const found = findPhrases('sentences', word);
    if (found.has('en specifier') || /^\p{Lu}/u.test(word)) return false;
    if (found.has('en verb') || /(?:ed|[^su]s)$/.test(word)) break;
  }
  return true;
}

/** Whether a sentence has a bare surname that the card does not show, from an earlier sentence or from nowhere. */
export function hasBareSurname(sentence: string, earlier: string[], { language, headline }: Source): boolean {
  const surnames = capitalRuns(earlier.join('\n'), language)
    .filter(({ words }) => words.length > 1 && language !== 'de')
    .map(({ words }) => words.at(-1)?.folded);
  const known = [
    ...findKnownNames(sentence, language).map(({ text }) => text),
    ...['places', 'followed-names'].flatMap((list) => findNames(list, sentence).map(({ name }) => name)),
  ];
  const shown = wordsOf([headline, ...known].join(' '));
  return capitalRuns(sentence, language).some(({ words: [word, next], opensSentence, after }) => {
    if (!word || next || shown.includes(word.folded)) return false;
    const isUnknownSubject =
      language === 'en' &&
      opensSentence &&
      after === '' &&
      !isEnglishWord(word.folded) &&
      !isAcronym(word.written) &&
      !word.folded.endsWith('s');
    return isUnknownSubject || surnames.includes(word.folded);
  });
}
