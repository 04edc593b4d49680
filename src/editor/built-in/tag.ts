import { normaliseTag } from '../../compose/tag.ts';
import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { isEnglishWord } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { findNames, findPhrases, isListed, wordTable } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';
import { publicNames } from './proper-names.ts';
import { plainOpening } from './trimming.ts';

/** A shipped topic is a tag only when the headline has one of its words, and the opening so many different ones. */
const MIN_TOPIC_WORDS = 3;
const TOPIC_SENTENCES = 8;

interface Subject {
  label: string;
  mentions: number;
  /** How readily people search for this kind of subject. */
  appeal: number;
  isIn(text: string): boolean;
  /** No list shows that people follow it, so it is a tag only as the story's main subject. */
  isUnlisted?: boolean;
}

const APPEAL = { listed: 1.1, place: 1, theme: 0.95, name: 0.85, person: 0.8, body: 0.7 };
/** So much news comes from these that their names say little about a story. */
const BROAD_PLACES = { ids: ['US', 'GB', 'region North America'], appeal: 0.4 };
/** A headline puts its subject first. Each doubling of the mentions is worth one point. */
const POINTS = { headline: 3, headlineFirstHalf: 0.5, headlineOpening: 1, post: 1 };
const HEADLINE_OPENING_WORDS = 2;
/** A subject that the headline leaves out must be in the post, and come up this often. */
const MIN_MENTIONS_WITHOUT_HEADLINE = 3;
/** A text of this length comes back to its theme. A word that it does not repeat was a figure of speech or an aside. */
const THEME = { longTextCharacters: 1500, minMentions: 2 };
const ORIGIN = /\b(?:from|aus|uit|från|fra|originaire d[eu]|procedente de) \p{Lu}\S*/gu;
const MAX_TAG_CHARACTERS = 24;
const OPENING_CHARACTERS = 6000;

/** Best first: the story's subjects, or else the operator's default, and then its topic where that is plainly right. */
export function chooseTags(source: Source, summary: string, topic: string, defaultTag: string | undefined): string[] {
  const subjects = subjectTags(source, summary);
  const main = subjects.length > 0 ? subjects : [normaliseTag(defaultTag ?? '')];
  return [...main, topicTag(topic, source)].filter((tag) => tag !== undefined);
}

/** Whether a tag says no more than "news", in any of the main languages. */
export function isEmptyTag(tag: string): boolean {
  return isListed('tag-rules', 'empty', wordsOf(tag).join(''));
}

function topicTag(topic: string, source: Source): string | undefined {
  const key = topic.toLowerCase();
  if (!wordTable('topics').has(key)) {
    const own = normaliseTag(topic.replace(/(?<![\p{L}\p{M}])\p{Ll}/gu, (letter) => letter.toUpperCase()));
    return own && !isEmptyTag(own) ? own : undefined;
  }
  const { headline, description, paragraphs, language } = source;
  const opening = findPhrases(
    'topics',
    [headline, ...description, ...paragraphs.flat().slice(0, TOPIC_SENTENCES)].join('\n'),
  );
  const words = new Set(opening.get(key)).size;
  const leads = [...opening.values()].every((found) => new Set(found).size <= words);
  const isPlain = words >= MIN_TOPIC_WORDS && leads && findPhrases('topics', headline).has(key);
  return isPlain && !tellsOfHarm(headline) ? wordTable('topic-tags').get(`${language} ${key}`)?.[0] : undefined;
}

/** The story's subjects as tags, the main one first. Empty when nothing stands out. */
function subjectTags(source: Source, summary: string): string[] {
  const { headline, paragraphs, description, publisher } = source;
  // A description often runs the dateline into the first name, so it counts only where there is no text.
  const body = (paragraphs.length > 0 ? paragraphs.flat() : description)
    .join('\n')
    .slice(0, OPENING_CHARACTERS)
    .replace(/.+/g, (sentence) => plainOpening(sentence, source));
  const firstHalf = headline.slice(0, headline.indexOf(' ', headline.length / 2));
  const opening = headline.split(' ', HEADLINE_OPENING_WORDS).join(' ');
  const pointsOf = ({ isIn, mentions, appeal }: Subject) =>
    appeal *
    (Math.log2(1 + mentions) +
      (isIn(headline) ? POINTS.headline : 0) +
      (isIn(firstHalf) ? POINTS.headlineFirstHalf : 0) +
      (isIn(opening) ? POINTS.headlineOpening : 0) +
      (isIn(summary) ? POINTS.post : 0));
  // German capitalises every noun, so a run of capitals is no name there.
  const runs = source.language === 'de' ? [] : capitalRuns(body, source.language);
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
    .filter(({ isUnlisted }, rank) => rank === 0 || !isUnlisted)
    .filter(({ label }, rank, all) => !all.slice(0, rank).some((better) => isSameName(better.label, label)))
    .flatMap(({ label }) => normaliseTag(label) ?? [])
    .filter((tag) => tag.length <= MAX_TAG_CHARACTERS);
}

/** "Farrant" and "Odile Farrant". */
function isSameName(one: string, other: string): boolean {
  return containsWords(wordsOf(one), wordsOf(other)) || containsWords(wordsOf(other), wordsOf(one));
}

function tellsOfHarm(headline: string): boolean {
  return findPhrases('tag-rules', headline, ['harm']).size > 0;
}

/** Whether a place is named only as part of a longer name, as in "Edda Jordan" or "Chicago Mariners". */
function isOnlyInLongerName(place: string, runs: CapitalRun[]): boolean {
  const own = wordsOf(place);
  const foldedOf = ({ words }: CapitalRun) => words.map(({ folded }) => folded);
  const naming = runs.filter((run) => containsWords(foldedOf(run), own));
  const [introduction] = naming;
  if (
    !introduction ||
    naming.some((run) => ['in', 'to', 'near', 'en', 'em', 'a'].includes(run.after) && run.words.length === own.length)
  )
    return false;
  const endsName = ({ words: [first], opensSentence }: CapitalRun) =>
    first !== undefined &&
    first.folded !== own[0] &&
    !isAcronym(first.written) &&
    (!opensSentence || !isEnglishWord(first.folded));
  // A team is its town and a plural. "Chicago Mayor Renn" and "Chicago Police" are still news of the place.
  const startsTeamName = (run: CapitalRun) =>
    run.after === 'the' && run.words.length > own.length && /[^s]s$/.test(run.words.at(-1)?.folded ?? '');
  return endsName(introduction) || startsTeamName(introduction);
}

function themes({ language, headline }: Source, body: string): Subject[] {
  const keys = [...wordTable('themes').keys()].filter((key) => (key.match(/^(\w+) /)?.[1] ?? 'en') === language);
  const inBody = findPhrases('themes', body, keys);
  const isHarm = tellsOfHarm(headline);
  return [...new Set([...findPhrases('themes', headline, keys).keys(), ...inBody.keys()])].flatMap((key) => {
    const label = key.split(' ').at(-1) ?? key;
    const mentions = inBody.get(key)?.length ?? 0;
    if (isHarm && !isListed('tag-rules', 'sober', label)) return [];
    if (body.length >= THEME.longTextCharacters && mentions < THEME.minMentions) return [];
    return {
      label,
      mentions,
      appeal: APPEAL.theme,
      isIn: (text: string) => findPhrases('themes', text, [key]).size > 0,
    };
  });
}

/**
 * An adjective alone makes no tag: "English" may be the language and "Holland" a surname. In news of harm it does not
 * even count, and nor does "from Kenya", since a suspect's origin is not what the story is
 * about.
 */
function knownNames({ headline, language }: Source, body: string): Subject[] {
  const isHarm = tellsOfHarm(headline);
  const mentionsIn = (text: string) =>
    findKnownNames(isHarm ? text.replace(ORIGIN, '') : text, language).filter(
      (name) => name.kind !== 'date' && (!isHarm || isOwnName(name)),
    );
  const inBody = mentionsIn(body);
  const names = new Map([...inBody, ...mentionsIn(headline)].filter(isOwnName).map((name) => [name.id, name]));
  return [...names.values()].map(({ id, kind, label, text }) => ({
    // Other languages have their own letters for a body: UE, OTAN.
    label: kind === 'body' && language !== 'en' && isAcronym(text) ? text : label,
    mentions: inBody.filter((name) => name.id === id).length,
    appeal: BROAD_PLACES.ids.includes(id) ? BROAD_PLACES.appeal : APPEAL[kind === 'body' ? 'body' : 'place'],
    isIn: (other: string) => mentionsIn(other).some((name) => name.id === id),
  }));
}

/** Whether a country or body is called by a name of its own, and not by an adjective or the word for its people. */
function isOwnName({ text, label }: { text: string; label: string }): boolean {
  const [written, own] = [fold(text), fold(label)];
  if (written === own || written === `${own}s` || isAcronym(text.replaceAll(' ', ''))) return true;
  return text.includes(' ') && !/ans?$|ish$/.test(text);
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

/**
 * A name that the page spells out only once may be misspelt, unless it starts with a well-known first name.
 * Half a person's name could be anyone's.
 */
function otherNames({ language, headline, text: page }: Source, body: string): Subject[] {
  const isFirstName = (word: string) => isListed('name-signs', 'first name', fold(word));
  const isHalfName = (label: string) =>
    !label.includes(' ') &&
    (isFirstName(label) ||
      page
        .split(` ${label}`)
        .slice(0, -1)
        .some((before) => isFirstName(before.slice(-MAX_TAG_CHARACTERS).match(/\p{Lu}\p{Ll}+$/u)?.[0] ?? '')));
  const isRepeated = (label: string) => fold(`${headline}\n${body}`).split(fold(label)).length > 2;
  const isKnown = (label: string) => findKnownNames(label, language).some(({ text }) => fold(text) === fold(label));
  return publicNames(body, language)
    .filter(
      ({ label }) =>
        !isKnown(label) && (isRepeated(label) || isFirstName(label.split(' ')[0] ?? '')) && !isHalfName(label),
    )
    .map(({ label, short, mentions, isPerson }) => ({
      label,
      mentions,
      appeal: APPEAL[isPerson ? 'person' : isAcronym(label) ? 'body' : 'name'],
      isIn: (text) => containsWords(wordsOf(text), short),
      isUnlisted: true,
    }));
}
