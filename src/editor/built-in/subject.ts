import { normaliseTag } from '../../compose/tag.ts';
import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { findKnownNames } from '../reading/known-names.ts';
import type { Source } from '../reading/source.ts';
import { findNames, findPhrases, isListed } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';
import { plainOpening } from './openings.ts';
import { publicNames } from './proper-names.ts';

interface Subject {
  label: string;
  mentions: number;
  /** How readily people search for this kind of subject. */
  appeal: number;
  isIn(text: string): boolean;
}

const APPEAL = { listed: 1.1, country: 1, region: 1, theme: 0.95, name: 0.85, person: 0.8, body: 0.7 };
/** So much news comes from these that their names say little about a story. */
const BROAD_PLACES = { ids: ['US', 'GB'], appeal: 0.4 };
/** A headline puts its subject first. Each doubling of the mentions is worth one point. */
const POINTS = { headline: 3, headlineFirstHalf: 0.5, post: 1 };
/** A subject that the headline leaves out must be in the post, and come up this often. */
const MIN_MENTIONS_WITHOUT_HEADLINE = 3;
/** A text of this length comes back to its theme. A word that it does not repeat was a figure of speech or an aside. */
const THEME = { longTextCharacters: 1500, minMentions: 2 };
const MAX_TAG_CHARACTERS = 24;
const OPENING_CHARACTERS = 6000;

/** The story's subjects as tags, the main one first. Empty when nothing stands out. */
export function subjectTags(source: Source, summary: string): string[] {
  const { headline, paragraphs, description, publisher } = source;
  // A description often runs the dateline into the first name, so it counts only where there is no text.
  const body = (paragraphs.length > 0 ? paragraphs.flat() : description)
    .join('\n')
    .slice(0, OPENING_CHARACTERS)
    .replace(/.+/g, (sentence) => plainOpening(sentence, source));
  const firstHalf = headline.slice(0, headline.indexOf(' ', headline.length / 2));
  const pointsOf = ({ isIn, mentions, appeal }: Subject) =>
    appeal *
    (Math.log2(1 + mentions) +
      (isIn(headline) ? POINTS.headline : 0) +
      (isIn(firstHalf) ? POINTS.headlineFirstHalf : 0) +
      (isIn(summary) ? POINTS.post : 0));
  const runs = source.language === 'en' ? capitalRuns(body, 'en') : [];
  const places = [...knownNames(source, body), ...listedNames('places', source, body)];
  return [
    ...themes(source, body),
    ...places.filter(({ label }) => !isOnlyInLongerName(label, runs)),
    ...listedNames('followed-names', source, body),
    ...otherNames(source, body).filter(
      ({ label, isIn }) => isIn(headline) && !containsWords(wordsOf(publisher), wordsOf(label)),
    ),
  ]
    .filter(({ isIn, mentions }) => isIn(headline) || (mentions >= MIN_MENTIONS_WITHOUT_HEADLINE && isIn(summary)))
    .sort((a, b) => pointsOf(b) - pointsOf(a))
    .flatMap(({ label }) => normaliseTag(label) ?? [])
    .filter((tag) => tag.length <= MAX_TAG_CHARACTERS);
}

export function tellsOfHarm(headline: string): boolean {
  return findPhrases('tag-rules', headline).has('harm');
}

/** Whether a place is named only at the end of a longer name, as in "Edda Jordan" or "Athletic Bilbao". */
function isOnlyInLongerName(place: string, runs: CapitalRun[]): boolean {
  const naming = runs.filter(({ words }) => words.some(({ folded }) => folded === fold(place)));
  const endsName = ({ words, opensSentence }: CapitalRun) => {
    const [first, second] = words;
    if (!first || !second || first.folded === fold(place) || isAcronym(first.written)) return false;
    return !opensSentence || !isEnglishWord(first.folded);
  };
  const [introduction] = naming;
  return (
    introduction !== undefined &&
    endsName(introduction) &&
    !naming.some(({ after }) => ['in', 'to', 'near'].includes(after))
  );
}

function themes({ language, headline }: Source, body: string): Subject[] {
  const inBody = findPhrases('themes', body);
  const isHarm = tellsOfHarm(headline);
  return [...new Set([...findPhrases('themes', headline).keys(), ...inBody.keys()])].flatMap((key) => {
    const [label = '', itsLanguage = 'en'] = key.split(' ').reverse();
    const mentions = inBody.get(key)?.length ?? 0;
    if (itsLanguage !== language || (isHarm && !isListed('tag-rules', 'sober', label))) return [];
    if (body.length >= THEME.longTextCharacters && mentions < THEME.minMentions) return [];
    return { label, mentions, appeal: APPEAL.theme, isIn: (text: string) => findPhrases('themes', text).has(key) };
  });
}

function knownNames({ headline, language }: Source, body: string): Subject[] {
  const inBody = findKnownNames(body, language);
  const names = new Map([...findKnownNames(headline, language), ...inBody].map((name) => [name.id, name]));
  return [...names.values()].flatMap(({ id, kind, label }) => {
    if (kind === 'date') return [];
    return {
      label,
      mentions: inBody.filter((name) => name.id === id).length,
      appeal: BROAD_PLACES.ids.includes(id) ? BROAD_PLACES.appeal : APPEAL[kind],
      isIn: (text: string) => findKnownNames(text, language).some((name) => name.id === id),
    };
  });
}

function listedNames(list: string, { headline }: Source, body: string): Subject[] {
  const inBody = findNames(list, body);
  const names = new Map([...findNames(list, headline), ...inBody].map(({ key, name }) => [name, key]));
  return [...names].flatMap(([label, key]) => {
    const mentions = inBody.filter(({ name }) => name === label).length;
    // In a headline, "Apple" may owe its capital to title case.
    if (mentions === 0 && isEnglishWord(fold(label)) && body.includes(label.toLowerCase())) return [];
    return {
      label,
      mentions,
      appeal: key === 'person' ? APPEAL.person : APPEAL.listed,
      isIn: (text: string) => findNames(list, text).some(({ name }) => name === label),
    };
  });
}

function otherNames({ language }: Source, body: string): Subject[] {
  const isKnown = (label: string) => findKnownNames(label, language).some(({ text }) => fold(text) === fold(label));
  return publicNames(body, language)
    .filter(({ label }) => !isKnown(label))
    .map(({ label, short, mentions, isPerson }) => ({
      label,
      mentions,
      appeal: isPerson ? APPEAL.person : APPEAL.name,
      isIn: (text) => containsWords(wordsOf(text), short),
    }));
}
