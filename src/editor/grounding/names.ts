import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { demonymsOf, findKnownNames, impliedCountries } from '../reading/known-names.ts';
import { isEnglishWord, isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { isLatin, stemOf, wordsOf } from '../reading/words.ts';
import { ungroundedGermanNames } from './german-names.ts';
import { ungroundedJapaneseNames } from './japanese-names.ts';

type Word = CapitalRun['words'][number];

/** Capitalised words in a row, with any small words between them. */
const LONG_NAME = /(?<!\p{L})\p{Lu}\p{L}*(?:[ -](?:\p{Ll}{1,3} ){0,2}\p{Lu}\p{L}*)+/gu;
/** Names change in translation and with case endings, but seldom in their first letters. */
const STABLE_LETTERS = 4;
/** With more of its words capitalised than this, a summary is in title case and its capitals say nothing. */
const TITLE_CASE_SHARE = 0.75;

const MAX_GIVEN_NAMES = 2;
/** The Romance languages capitalise institutions, as in "el Ayuntamiento". No one is named with these endings. */
const ROMANCE_NOUN_ENDING = /...(?:cion|sion|tion|cao|zione|dad|dade|miento|mento|ment|ismo)$/;
/** Endings that make one name of another: Christian and Christianity, Islam and Islamic. */
const DERIVED_ENDINGS = ['ity', 'ism', 'ist', 'ists', 'ic', 'ite', 'ites'];
/** An acronym of at least this length is the same one with a letter or two added, as LGBT and LGBTQ are. */
const MIN_EXTENDED_ACRONYM_LETTERS = 4;

/** The names in a summary that its source does not give. */
export function ungroundedNames(summary: string, language: string, source: Source): string[] {
  const isTranslated = language !== source.language;
  const known = findKnownNames(summary, language);
  const given = new Set([
    ...findKnownNames(source.text, source.language).map(({ id }) => id),
    ...impliedCountries(source),
  ]);
  const saysThisMonth = findPhrases('quantities', source.text).has('this month');
  const foreign = known.filter(({ id, kind, text }) => {
    // A date is worded too freely across languages ("yesterday", "the 3rd") to count against a translation.
    if (kind === 'date' && (isTranslated || (saysThisMonth && id.startsWith('month')))) return false;
    const isGiven = (word: string) =>
      source.words.some((other) => other === word || (source.language !== 'en' && sharesRoot(other, word)));
    return !given.has(id) && !wordsOf(text).every(isGiven);
  });
  const settled = new Set(known.flatMap(({ text }) => [...wordsOf(text), wordsOf(text).join('')]));
  const namesIn =
    language === 'de' && !isTranslated
      ? ungroundedGermanNames(summary, source)
      : ungroundedByCapitals(summary, language, source, settled);
  const unknown = capitalRuns(summary, language)
    .map((run) => namesIn(run).filter(({ folded }) => !settled.has(folded)))
    .filter((names) => names.length > 0)
    .map((names) => names.map(({ written }) => written).join(' '));
  const japanese = language === 'ja' && !isTranslated ? ungroundedJapaneseNames(summary, source) : [];
  return [...new Set([...foreign.map(({ text }) => text), ...unknown, ...japanese])];
}

/** Finds the words of a run that the source lacks, in a language where a capital marks a name. */
function ungroundedByCapitals(
  summary: string,
  language: string,
  source: Source,
  settled: Set<string>,
): (run: CapitalRun) => Word[] {
  const isInSource = sourceLookup(source, language);
  const capitals = capitalRuns(summary, language).flatMap(({ words }) => words);
  const inTitleCase = capitals.length > wordsOf(summary).length * TITLE_CASE_SHARE;
  return (run) => {
    const words = withoutOrdinary(run.words, language);
    if (words.length > 1 && source.words.includes(words.map(({ folded }) => folded).join(''))) return [];
    const missing = words.filter(
      (word) =>
        !settled.has(word.folded) &&
        !isInSource(word) &&
        !isSpeltOut(word, summary, source) &&
        !abbreviatesGivenWords(word, summary, isInSource),
    );
    if (language !== source.language) return namesThatTravel(missing, words, language, source);
    return missing.filter(
      (word) => isName(word, run, language, inTitleCase) && !isAddedGivenName(word, words, missing, source),
    );
  };
}

function withoutOrdinary(words: Word[], language: string): Word[] {
  return words.filter(
    ({ folded }) => !isStopword(folded, language) && findPhrases('ordinary-capitals', folded).size === 0,
  );
}

/** "Odile Farrant" where the source has only ever "Farrant". Where it gives another first name, the added one is wrong. */
function isAddedGivenName(word: Word, name: Word[], missing: Word[], source: Source): boolean {
  const surname = name[missing.length];
  if (!surname || missing.includes(surname) || missing.length > MAX_GIVEN_NAMES || isAcronym(word.written))
    return false;
  if (name.indexOf(word) >= missing.length || [word, surname].every(({ folded }) => isEnglishWord(folded)))
    return false;
  const mentions = capitalRuns(source.text, source.language)
    .map(({ words, opensSentence }) => {
      // In "Yesterday Farrant resigned", the first capital is the sentence's.
      const opener = words[0]?.written.toLowerCase() ?? '';
      const isOrdinaryOpener =
        opensSentence && new RegExp(`(?<!\\p{L})${opener.replaceAll('.', '')}(?!\\p{L})`, 'u').test(source.text);
      return withoutOrdinary(words.slice(isOrdinaryOpener ? 1 : 0), source.language);
    })
    .filter((words) => words.some(({ folded }) => folded === surname.folded));
  return mentions.length > 0 && mentions.every((words) => words[0]?.folded === surname.folded);
}

/** Tells whether a word is in the source in any form: inflected, as a demonym, or as the initials of a name. */
export function sourceLookup(source: Source, language: string): (word: Word) => boolean {
  const words = [...new Set(source.words)];
  const isExact = language === 'en' && source.language === 'en';
  const formsOf = (word: string) =>
    isExact ? [word, isEnglishWord(word) ? stemOf(word, 'en') : word] : [word, withoutEnding(word)];
  const forms = new Set(words.flatMap(formsOf));
  const runs = capitalRuns(source.text, source.language);
  const written = new Set(runs.flatMap((run) => run.words.map(({ folded }) => folded)));
  // "Air Show" and "Airshow" are one name.
  const joined = new Set(
    runs.flatMap((run) => run.words.map(({ folded }, at) => folded + (run.words[at + 1]?.folded ?? ''))),
  );
  const demonyms = new Set([...written].flatMap(derivedFrom));
  const acronyms = runs.flatMap((run) => run.words).filter((word) => isAcronym(word.written));
  const initials = source.text.split('\n').flatMap(initialsIn).join(' ');
  return ({ written: asWritten, folded }) =>
    written.has(folded) ||
    joined.has(folded) ||
    demonyms.has(folded) ||
    derivedFrom(folded).some((demonym) => written.has(demonym)) ||
    (isAcronym(asWritten) && acronyms.some((acronym) => extendsAcronym(acronym.folded, folded))) ||
    formsOf(folded).some((form) => forms.has(form)) ||
    (isAcronym(asWritten) && initials.includes(asWritten.replace(/\.|s$/g, ''))) ||
    (!isExact &&
      folded.length >= STABLE_LETTERS &&
      words.some((word) => word.includes(withoutEnding(folded)) || sharesRoot(word, folded)));
}

function derivedFrom(name: string): string[] {
  return [...demonymsOf(name), ...DERIVED_ENDINGS.map((ending) => name + ending)];
}

function extendsAcronym(one: string, other: string): boolean {
  return (
    Math.min(one.length, other.length) >= MIN_EXTENDED_ACRONYM_LETTERS &&
    (one.startsWith(other) || other.startsWith(one))
  );
}

/** The Romance languages make a place's adjective from its root: Cataluña and catalana, Madrid and madrileño. */
function sharesRoot(adjective: string, place: string): boolean {
  const root = adjective.match(
    /^(.{4,}?)(?:l?en[oa]s?|e[oa]s?|an[oa]?s?|es[ae]?s?|enses?|in[oa]s?|[ao]ise?s?|ien(?:ne)?s?)$/,
  )?.[1];
  return root !== undefined && place.startsWith(root) && place.length - root.length < STABLE_LETTERS;
}

function withoutEnding(word: string): string {
  return word.slice(0, Math.max(STABLE_LETTERS, word.length - 2));
}

/** The initials of each name, with and without its small words: FDA and DOJ are both in use. */
function initialsIn(sentence: string): string[] {
  const names = sentence.match(LONG_NAME) ?? [];
  return names.flatMap((name) => {
    const all = name
      .split(/[ -]/)
      .map((word) => word.charAt(0))
      .join('');
    return [all.toUpperCase(), all.replace(/\p{Ll}/gu, '')];
  });
}

/** "World Health Organization" where the source has only WHO. */
function isSpeltOut({ written, folded }: Word, summary: string, source: Source): boolean {
  if (source.language === 'en' && !isEnglishWord(folded)) return false;
  const acronyms = source.text.split(/\P{L}/u).filter((word) => isAcronym(word));
  return (summary.match(LONG_NAME) ?? [])
    .filter((name) => name.includes(written))
    .flatMap((name) =>
      initialsIn(
        name.replace(/^The /, '').replace(/(?<!\p{L})\p{Lu}{2,}(?!\p{L})/gu, (letters) => [...letters].join(' ')),
      ),
    )
    .some((initials) =>
      acronyms.some((acronym) => (acronym.length > 2 ? initials.endsWith(acronym) : initials === acronym)),
    );
}

/**
 * Whether a word is the bracketed short form of words that the source has, as in "carbon monoxide (CO)". A short form
 * starts as one of the words before it does, and takes its other letters from them in order.
 */
function abbreviatesGivenWords(
  { written, folded }: Word,
  summary: string,
  isInSource: (word: Word) => boolean,
): boolean {
  const bracket = summary.indexOf(`(${written})`);
  if (bracket < 0 || /\p{Ll}{2}/u.test(written)) return false;
  const letters = folded.match(/\p{L}/gu) ?? [];
  // A long form has at most about two words for each letter, small words included.
  const before = wordsOf(summary.slice(0, bracket)).slice(-2 * letters.length);
  const shortForm = new RegExp(`^${letters.join('.*')}`, 'u');
  const start = before.findLastIndex((_, at) => shortForm.test(before.slice(at).join(' ')));
  return (
    start >= 0 &&
    before.slice(start).every((word) => word.length < STABLE_LETTERS || isInSource({ written: word, folded: word }))
  );
}

function isName(word: Word, run: CapitalRun, language: string, inTitleCase: boolean): boolean {
  if (isAcronym(word.written) && !inTitleCase) return true;
  const position = run.words.indexOf(word);
  const opens = run.opensSentence && position === 0;
  if (language === 'en') return !(opens || inTitleCase) || !isEnglishWord(word.folded);
  return !opens && !inTitleCase && !ROMANCE_NOUN_ENDING.test(word.folded);
}

/** A lone capital may be a translated word, but a full name keeps at least one part unless the script changes. */
function namesThatTravel(missing: Word[], words: Word[], language: string, source: Source): Word[] {
  if (!missing.every(({ written }) => isLatin(written)) || !isLatin(source.headline)) return [];
  const names = language === 'en' ? missing.filter(({ folded }) => !isEnglishWord(folded)) : missing;
  return missing.length > 1 && missing.length === words.length ? names : [];
}
