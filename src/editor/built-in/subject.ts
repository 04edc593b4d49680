import { normaliseTag } from '../../compose/tag.ts';
import { type CapitalRun, capitalRuns, isAcronym } from '../grounding/capitals.ts';
import { isEnglishWord } from '../grounding/dictionary.ts';
import { findKnownNames } from '../grounding/known-names.ts';
import { isStopword } from '../grounding/language.ts';
import type { Source } from '../grounding/source.ts';
import { findPhrases } from '../grounding/word-lists.ts';
import { containsWords, fold, wordsOf } from '../grounding/words.ts';

interface Subject {
  label: string;
  inHeadline: boolean;
  mentions: number;
  /** How readily people search for this kind of subject. */
  appeal: number;
}

const APPEAL = { theme: 1.1, country: 1, name: 1, person: 0.85, body: 0.7 };
/** So much news comes from these that their names say little about a story. */
const BROAD_PLACES = { ids: ['US', 'GB'], appeal: 0.5 };
const HEADLINE_POINTS = 3;
/** A subject that the headline leaves out must come up this often. */
const MIN_MENTIONS_WITHOUT_HEADLINE = 4;
const MAX_NAME_WORDS = 3;
const MAX_TAG_CHARACTERS = 24;
const OPENING_PARAGRAPHS = 20;

/** The story's main subject as a tag, or undefined when nothing stands out. */
export function subjectTag(source: Source, summary: string): string | undefined {
  const body = [...source.description, ...source.paragraphs.slice(0, OPENING_PARAGRAPHS).flat()].join('\n');
  const pointsOf = ({ inHeadline, mentions, appeal }: Subject) =>
    appeal * ((inHeadline ? HEADLINE_POINTS : 0) + Math.log2(1 + mentions));
  const inPost = wordsOf(summary);
  return [...themes(source, body), ...knownNames(source, body), ...properNames(source, body)]
    .filter(
      ({ label, inHeadline, mentions }) =>
        inHeadline || (mentions >= MIN_MENTIONS_WITHOUT_HEADLINE && containsWords(inPost, wordsOf(label))),
    )
    .sort((a, b) => pointsOf(b) - pointsOf(a))
    .map(({ label }) => normaliseTag(label))
    .find((tag) => tag !== undefined && tag.length <= MAX_TAG_CHARACTERS);
}

function themes({ headline, language }: Source, body: string): Subject[] {
  if (language !== 'en') return [];
  const inHeadline = findPhrases('themes', headline);
  return [...findPhrases('themes', body)].map(([label, found]) => ({
    label,
    inHeadline: inHeadline.has(label),
    mentions: found.length,
    appeal: APPEAL.theme,
  }));
}

function knownNames({ headline, language }: Source, body: string): Subject[] {
  const inHeadline = findKnownNames(headline, language);
  const inBody = findKnownNames(body, language);
  return [...new Map([...inHeadline, ...inBody].map((name) => [name.id, name])).values()].flatMap(
    ({ id, kind, label }) => {
      if (kind === 'date') return [];
      const appeal = BROAD_PLACES.ids.includes(id) ? BROAD_PLACES.appeal : APPEAL[kind];
      return [
        {
          label,
          appeal,
          inHeadline: inHeadline.some((name) => name.id === id),
          mentions: inBody.filter((name) => name.id === id).length,
        },
      ];
    },
  );
}

/** Names are taken from the text, since a headline in title case gives every word a capital. */
function properNames({ headline, language, publisher }: Source, body: string): Subject[] {
  const lowerCase = new Set(body.match(/(?<![\p{L}\p{M}])\p{Ll}[\p{L}\p{M}]*/gu)?.map(fold));
  const runs = capitalRuns(body, language);
  const names = runs.map((run) => nameIn(run, language, lowerCase)).filter((words) => words.length > 0);
  const folded = names.map((words) => wordsOf(words.join(' ')).join(' '));
  const headlineWords = wordsOf(headline);
  return [...new Map(names.map((words) => [words.join(' '), words]))].flatMap(([label, written]) => {
    const words = wordsOf(label);
    const [name, last] = [words.join(' '), words.at(-1) ?? ''];
    if (written.length > MAX_NAME_WORDS || containsWords(wordsOf(publisher), words)) return [];
    if (findKnownNames(label, language).some(({ text }) => wordsOf(text).join(' ') === name)) return [];
    if (language === 'de' && isGermanNoun(written, runs)) return [];
    // A surname stands for the full name, which makes the better tag.
    const isPerson = words.length === 2 && folded.includes(last);
    if (
      words.length === 1 &&
      folded.some((other) => other.split(' ').length === 2 && other.endsWith(` ${name}`)) &&
      !isAcronym(label)
    ) {
      if (folded.indexOf(name) > folded.findIndex((other) => other.endsWith(` ${name}`))) return [];
    }
    return {
      label,
      inHeadline: containsWords(headlineWords, isPerson ? [last] : words),
      mentions: folded.filter((other) => other === name || other.startsWith(`${name} `) || (isPerson && other === last))
        .length,
      appeal: isPerson ? APPEAL.person : APPEAL.name,
    };
  });
}

/** A run without its titles and its sentence's capital; nothing when an ordinary word is all that is left. */
function nameIn({ words, opensSentence }: CapitalRun, language: string, lowerCase: Set<string>): string[] {
  const isOrdinary = (word: string) => lowerCase.has(word) || isStopword(word, language);
  const lastTitle = words
    .slice(0, -1)
    .findLastIndex(({ folded }) => findPhrases('ordinary-capitals', folded).has('title'));
  const opener = words[0]?.folded ?? '';
  const skipsOpener =
    opensSentence && (isOrdinary(opener) || (words.length === 1 && (language !== 'en' || isEnglishWord(opener))));
  const name = words.slice(Math.max(lastTitle + 1, skipsOpener ? 1 : 0));
  const [only] = name;
  if (only && name.length === 1) {
    const isCommon = isOrdinary(only.folded) && !isAcronym(only.written);
    if (isCommon || only.folded.length < 3 || findPhrases('ordinary-capitals', only.folded).size > 0) return [];
  }
  return name.map(({ written }) => written);
}

/** German capitalises every noun. Unlike a name, a noun follows an article, a number or an inflected adjective. */
function isGermanNoun(name: string[], runs: CapitalRun[]): boolean {
  if (name.length === 1 && isAcronym(name[0] ?? '')) return false;
  const uses = runs.filter(({ words }) => words[0]?.written === name[0]);
  const isDeclined = ({ after }: CapitalRun) =>
    findPhrases('sentences', after).has('de determiner') || /..e[mnrs]?$/.test(after);
  return uses.some(isDeclined) || (name.length === 1 && uses.length < 2);
}
