import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { isStopword } from '../reading/language.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';

interface ProperName {
  /** In full: "Odile Farrant". */
  label: string;
  /** Every way that the text has it, such as "Farrant", as folded words. */
  forms: string[][];
  mentions: number;
  /** It is shortened to its last word, as people are. */
  isPerson: boolean;
}

const MAX_NAME_WORDS = 4;
/** Ordinary words, such as Apple or Home Depot, are a name only if the text keeps capitalising them. */
const MIN_MENTIONS_OF_ORDINARY_WORD = 3;
const MIN_LETTERS = 3;

/** The names in a text. They are not taken from the headline, where title case gives every word a capital. */
export function properNames(text: string, headline: string, language: string): ProperName[] {
  const lowerCase = new Set(text.match(/(?<![\p{L}\p{M}])\p{Ll}[\p{L}\p{M}]*/gu)?.map(fold));
  const runs = capitalRuns(text, language);
  const labels = runs
    .map((run) => nameIn(run, language, lowerCase))
    .filter((words) => words.length > 0 && words.length <= MAX_NAME_WORDS)
    .map((words) => words.join(' '));
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const headlineWords = wordsOf(headline);
  const names = new Map<string, ProperName>();
  for (const [short, count] of counts) {
    const label = fullName(short, counts, headlineWords);
    const name = names.get(label) ?? { label, forms: [], mentions: 0, isPerson: false };
    name.forms.push(wordsOf(short));
    name.mentions += count;
    name.isPerson ||= label.endsWith(` ${short}`);
    names.set(label, name);
  }
  return [...names.values()].filter((name) => {
    if (language === 'de') return isGermanName(name, runs);
    const words = wordsOf(name.label);
    // With a small word among them, they are part of a title or slogan.
    if (language === 'en' && words.length > 2 && words.some((word) => isStopword(word, 'en'))) return false;
    return !words.every(isEnglishWord) || name.mentions >= MIN_MENTIONS_OF_ORDINARY_WORD;
  });
}

/** The longer name that a short one stands for: one that the headline has, or one that a surname ends. */
function fullName(short: string, counts: Map<string, number>, headlineWords: string[]): string {
  const place = [...counts.keys()].indexOf(short);
  const [full] = [...counts]
    .filter(([label, count], index) => {
      const endsIt = label.endsWith(` ${short}`);
      if (!endsIt && !label.startsWith(`${short} `)) return false;
      if (short.includes(' ')) return endsIt && containsWords(headlineWords, wordsOf(label)) && index < place;
      return (
        containsWords(headlineWords, wordsOf(label)) || (endsIt && (index < place || count > 1) && !isAcronym(short))
      );
    })
    .sort(([a, countA], [b, countB]) => countB - countA || a.length - b.length);
  return full?.[0] ?? short;
}

/** A run without its titles and its sentence's capital; nothing when an ordinary word is all that is left. */
function nameIn({ words, opensSentence }: CapitalRun, language: string, lowerCase: Set<string>): string[] {
  const isOrdinary = (word: string) => lowerCase.has(word) || isStopword(word, language);
  const lastTitle = words
    .slice(0, -1)
    .findLastIndex(({ folded }) => findPhrases('ordinary-capitals', folded).has('title'));
  const opener = words[0]?.folded ?? '';
  const isSentenceCapital = isOrdinary(opener) || (words.length === 1 && (language !== 'en' || isEnglishWord(opener)));
  const skipsOpener = opener === 'the' || (opensSentence && isSentenceCapital);
  const name = words.slice(Math.max(lastTitle + 1, skipsOpener ? 1 : 0));
  const [only] = name;
  if (only && name.length === 1) {
    const isCommon = isOrdinary(only.folded) && !isAcronym(only.written);
    if (isCommon || only.folded.length < MIN_LETTERS || findPhrases('ordinary-capitals', only.folded).size > 0)
      return [];
  }
  return name.map(({ written }) => written);
}

/** German capitalises every noun. Unlike a name, a noun follows an article, a number or an inflected adjective. */
function isGermanName({ label, forms, mentions, isPerson }: ProperName, runs: CapitalRun[]): boolean {
  if (isAcronym(label)) return true;
  const [first] = label.split(' ');
  const before = runs.flatMap(({ words, after, opensSentence }) => {
    const place = words.findIndex(({ folded }) => forms.some(([word]) => word === folded));
    if (place === 0) return after;
    return place === 1 && opensSentence ? (words[0]?.folded ?? []) : [];
  });
  const follows = (key: string) => before.some((word) => findPhrases('sentences', word).has(key));
  if (follows('de determiner')) return false;
  if (isPerson) return !runs.every((run) => isOpeningPair(run) || !run.words.some(({ written }) => written === first));
  if (before.some((word) => /..e[mnrs]?$/.test(word))) return false;
  return follows('de place') || mentions >= MIN_MENTIONS_OF_ORDINARY_WORD;
}

/** Two capitals at the start of a German sentence may be only an adjective and its noun. */
function isOpeningPair({ words, opensSentence }: CapitalRun): boolean {
  return opensSentence && words.length === 2;
}
