import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isEnglishWord, isStopword } from '../reading/language.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';

interface PublicName {
  /** In full: "Odile Farrant". */
  label: string;
  /** The words by which a headline would give it, folded: a person's surname, or else the whole name. */
  short: string[];
  mentions: number;
  isPerson: boolean;
}

/** One appearance of a name, without the titles before it. */
interface Mention {
  words: string[];
  /** The word before the name, folded. */
  after: string;
  /** It opens a sentence, and a word in lower case follows, as a verb follows its subject. */
  isSubject: boolean;
}

const MAX_NAME_WORDS = 3;
const MIN_LETTERS = 3;
/** A word as people's names have them: Renn, McRenn, an initial, or the O of O'Renn. */
const PERSONAL_NAME_WORD = /^(?:Ma?c|D[aei]|L[ae])?\p{Lu}\p{Ll}*$/u;
const GERMAN_PLACE_ENDING =
  /...(?:[^bt]au|b[ue]rg|dorf|heim|hausen|bach|feld|furt|ingen|itz|ow|walde|haven|kirchen|bruck)$/;
/** A report shortens a person's name after its first mention. One that is given whole so often is not a person's. */
const MIN_WHOLE_MENTIONS = { oneWord: 2, severalWords: 3 };
/** Ordinary words, such as Flock or Home Depot, are a name only if the text keeps capitalising them. */
const MIN_MENTIONS_OF_ORDINARY_WORD = 3;

/**
 * The names in a text that it shows to be those of places, organisations or office holders. A name that might be a
 * private person's is left out.
 */
export function publicNames(text: string, language: string): PublicName[] {
  // Among characters that have no capitals, a Latin word is as often a term as a name.
  if (['ja', 'zh', 'ko'].includes(language)) return [];
  const lowerCase = new Set(text.match(/(?<![\p{L}\p{M}])\p{Ll}[\p{L}\p{M}]*/gu)?.map(fold));
  const all = capitalRuns(text, language).flatMap((run) => mentionIn(run, language, lowerCase) ?? []);
  return [...new Set(all.map(({ words }) => words.join(' ')))].flatMap((label): PublicName[] => {
    const words = label.split(' ');
    if (words.length > MAX_NAME_WORDS || words.some((word) => word.length === 1)) return [];
    const mentionsOf = (name: string | undefined) => all.filter((mention) => mention.words.join(' ') === name);
    const whole = mentionsOf(label);
    const bySurname = words.length > 1 ? mentionsOf(words.at(-1)) : [];
    const follows = (key: string) => whole.some(({ after }) => findPhrases('name-signs', after).has(key));
    const isOrdinary = language === 'en' && wordsOf(label).every(isEnglishWord);
    if (words.length > 1 && follows('office') && !isOrdinary && bySurname.length > 0) {
      return [{ label, short: wordsOf(label).slice(-1), mentions: whole.length + bySurname.length, isPerson: true }];
    }
    if (bySurname.length > 0 || follows('person') || isSpokenOfAsPerson(label, text)) return [];
    if (words.some((word) => findPhrases('ordinary-capitals', word).has('title'))) return [];
    const acts =
      whole.some(({ isSubject }) => isSubject) ||
      [`${label}'s`, `${label}’s`, `${label} said`].some((sign) => text.includes(sign));
    // Small words such as "you" show a title in capitals, and no name.
    if (language === 'en' && words.length > 1 && wordsOf(label).some((word) => isStopword(word, language))) return [];
    if (isOrdinary && !isAcronym(label) && (whole.length < MIN_MENTIONS_OF_ORDINARY_WORD || !acts)) return [];
    const isPartOfLonger = all.some(
      (other) =>
        other.words.length > words.length &&
        containsWords(other.words, words) &&
        other.words.every((word) => PERSONAL_NAME_WORD.test(word)),
    );
    const isPlace =
      follows(`${language} place`) &&
      !isPartOfLonger &&
      (language !== 'de' || (!follows('de article') && isGermanPlace(label, text)));
    const enough = words.length > 1 ? MIN_WHOLE_MENTIONS.severalWords : MIN_WHOLE_MENTIONS.oneWord;
    // An organisation does things, where a product or a title is only spoken of. The signs of that, and of a private
    // person, are known for English alone.
    const isShouted = words.length > 1 && label === label.toUpperCase();
    const isThing = language === 'en' && acts && whole.length >= enough && !isPartOfLonger && !isShouted;
    const isAdjective = language === 'en' && /..(?:an|ans|ese|ish)$/.test(label) && !isPlace;
    return (isPlace || isThing) && !isAdjective
      ? [{ label, short: wordsOf(label), mentions: whole.length, isPerson: false }]
      : [];
  });
}

/**
 * German puts nouns after "in" too ("in Haft"), so a place must also end as places do, have an adjective in -er, or
 * stand alone as the dateline.
 */
function isGermanPlace(label: string, text: string): boolean {
  return GERMAN_PLACE_ENDING.test(label) || text.includes(`${label}er `) || text.startsWith(`${label}.\n`);
}

/** An age stands beside the name, or the next to be mentioned is "he" or "she". */
function isSpokenOfAsPerson(label: string, text: string): boolean {
  return text
    .split(label)
    .slice(1)
    .some((rest) => /^(?:, \d{1,3},| \(\d{1,3}\)|,? (?:\p{Ll}+ ){0,2}(?:he|she|his|her)\b|, who\b)/u.test(rest));
}

/** A run without its titles and its sentence's capital; nothing when an ordinary word is all that is left. */
function mentionIn(run: CapitalRun, language: string, lowerCase: Set<string>): Mention | undefined {
  const { words, opensSentence } = run;
  const isOrdinary = (word: string) => lowerCase.has(word) || isStopword(word, language);
  const lastTitle = words
    .slice(0, -1)
    .findLastIndex(({ folded }) => findPhrases('ordinary-capitals', folded).has('title'));
  const opener = words[0]?.folded ?? '';
  const isSentenceCapital = isOrdinary(opener) || (words.length === 1 && language !== 'en');
  const isArticle = opener === 'the' || (language === 'de' && findPhrases('name-signs', opener).has('de article'));
  const start = Math.max(lastTitle + 1, isArticle || (opensSentence && isSentenceCapital) ? 1 : 0);
  const [first, ...rest] = words.slice(start);
  if (!first) return undefined;
  if (rest.length === 0) {
    const isCommon = isOrdinary(first.folded) && !isAcronym(first.written);
    if (isCommon || first.folded.length < MIN_LETTERS || findPhrases('ordinary-capitals', first.folded).size > 0)
      return undefined;
  }
  return {
    words: [first, ...rest].map(({ written }) => written),
    after: words[start - 1]?.folded ?? run.after,
    isSubject: opensSentence && start === 0 && run.before !== '',
  };
}
