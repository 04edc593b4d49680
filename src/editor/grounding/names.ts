import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { demonymsOf, findKnownNames } from '../reading/known-names.ts';
import { isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { isLatin, stemOf, wordsOf } from '../reading/words.ts';

type Word = CapitalRun['words'][number];

/** Names change in translation and with case endings, but seldom in their first letters. */
const STABLE_LETTERS = 4;
/** With more of its words capitalised than this, a summary is in title case and its capitals say nothing. */
const TITLE_CASE_SHARE = 0.75;

/** The names in a summary that its source does not give. */
export function ungroundedNames(summary: string, language: string, source: Source): string[] {
  const given = new Set(findKnownNames(source.text, source.language).map(({ id }) => id));
  const known = findKnownNames(summary, language);
  const isInSource = sourceLookup(source, language);
  const foreign = known.filter(
    ({ id, text }) => !given.has(id) && !wordsOf(text).every((word) => source.words.includes(word)),
  );
  const settled = new Set(known.flatMap(({ text }) => [...wordsOf(text), wordsOf(text).join('')]));

  const runs = capitalRuns(summary, language);
  const inTitleCase = runs.flatMap(({ words }) => words).length > wordsOf(summary).length * TITLE_CASE_SHARE;
  const unknown = runs.flatMap((run) => {
    const words = run.words.filter(
      (word) => !isStopword(word.folded, language) && findPhrases('ordinary-capitals', word.folded).size === 0,
    );
    const missing = words.filter(
      (word) => !settled.has(word.folded) && !isInSource(word) && !isSpeltOut(word, run, source),
    );
    const names =
      language === source.language
        ? missing.filter((word) => isName(word, run, language, inTitleCase))
        : namesThatTravel(missing, words, language, source);
    return names.length > 0 ? [names.map(({ written }) => written).join(' ')] : [];
  });
  // A date is worded too freely across languages ("yesterday", "the 3rd") to count against a translation.
  const counted = foreign.filter(({ kind }) => kind !== 'date' || language === source.language);
  return [...new Set([...counted.map(({ text }) => text), ...unknown])];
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
  const demonyms = new Set([...written].flatMap(demonymsOf));
  const initials = source.text.split('\n').flatMap(initialsIn).join(' ');
  return ({ written: asWritten, folded }) =>
    written.has(folded) ||
    joined.has(folded) ||
    demonyms.has(folded) ||
    demonymsOf(folded).some((demonym) => written.has(demonym)) ||
    formsOf(folded).some((form) => forms.has(form)) ||
    (isAcronym(asWritten) && initials.includes(asWritten.replace(/\.|s$/g, ''))) ||
    (!isExact && folded.length >= STABLE_LETTERS && words.some((word) => word.includes(withoutEnding(folded))));
}

function withoutEnding(word: string): string {
  return word.slice(0, Math.max(STABLE_LETTERS, word.length - 2));
}

/** The initials of each name, with and without its small words: FDA and DOJ are both in use. */
function initialsIn(sentence: string): string[] {
  const names = sentence.match(/(?<!\p{L})\p{Lu}\p{L}*(?:[ -](?:\p{Ll}{2,3} ){0,2}\p{Lu}\p{L}*)+/gu) ?? [];
  return names.flatMap((name) => {
    const all = name
      .split(/[ -]/)
      .map((word) => word.charAt(0))
      .join('');
    return [all.toUpperCase(), all.replace(/\p{Ll}/gu, '')];
  });
}

/** "World Health Organization" where the source has only WHO. */
function isSpeltOut({ folded }: Word, run: CapitalRun, source: Source): boolean {
  const initials = run.words
    .filter((word) => word.folded !== 'the')
    .map(({ written }) => written.charAt(0))
    .join('');
  return initials.length > 2 && isEnglishWord(folded) && source.text.split(/\P{L}/u).includes(initials);
}

function isName(word: Word, run: CapitalRun, language: string, inTitleCase: boolean): boolean {
  if (isAcronym(word.written) && !inTitleCase) return true;
  const position = run.words.indexOf(word);
  const opens = run.opensSentence && position === 0;
  if (language === 'en') return !(opens || inTitleCase) || !isEnglishWord(word.folded);
  // German capitalises every noun, but seldom sets two side by side unless one is a name.
  if (language === 'de') return position > (run.opensSentence ? 1 : 0) && !isCompoundPart(word, run);
  return !opens && !inTitleCase;
}

/** In "EU-Gelder", the second half is an ordinary noun. */
function isCompoundPart(word: Word, run: CapitalRun): boolean {
  return isAcronym(run.words[run.words.indexOf(word) - 1]?.written ?? '');
}

/** A lone capital may be a translated word, but a full name keeps at least one part unless the script changes. */
function namesThatTravel(missing: Word[], words: Word[], language: string, source: Source): Word[] {
  if (!missing.every(({ written }) => isLatin(written)) || !isLatin(source.headline)) return [];
  const names = language === 'en' ? missing.filter(({ folded }) => !isEnglishWord(folded)) : missing;
  return missing.length > 1 && missing.length === words.length ? names : [];
}
