import { normaliseTag } from '../../compose/tag.ts';
import { findKnownNames } from '../reading/known-names.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';
import { plainOpening } from './openings.ts';
import { properNames } from './proper-names.ts';

interface Subject {
  label: string;
  mentions: number;
  /** How readily people search for this kind of subject. */
  appeal: number;
  isIn(text: string): boolean;
}

const APPEAL = { theme: 1.1, country: 1, region: 1, name: 1, person: 0.85, body: 0.7 };
/** So much news comes from these that their names say little about a story. */
const BROAD_PLACES = { ids: ['US', 'GB'], appeal: 0.5 };
/** A headline puts its subject first. Each doubling of the mentions is worth one point. */
const POINTS = { headline: 3, headlineFirstHalf: 0.5, post: 1 };
/** A subject that the headline leaves out must be in the post, and come up this often. */
const MIN_MENTIONS_WITHOUT_HEADLINE = 2;
const MAX_TAG_CHARACTERS = 24;
const OPENING_CHARACTERS = 6000;

/** The story's subjects as tags, the main one first. Empty when nothing stands out. */
export function subjectTags(source: Source, summary: string): string[] {
  const { headline, paragraphs, description } = source;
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
  return [...themes(source, body), ...knownNames(source, body), ...otherNames(source, body)]
    .filter(({ isIn, mentions }) => isIn(headline) || (mentions >= MIN_MENTIONS_WITHOUT_HEADLINE && isIn(summary)))
    .sort((a, b) => pointsOf(b) - pointsOf(a))
    .flatMap(({ label }) => normaliseTag(label) ?? [])
    .filter((tag) => tag.length <= MAX_TAG_CHARACTERS);
}

function themes({ language }: Source, body: string): Subject[] {
  if (language !== 'en') return [];
  return [...findPhrases('themes', body)].map(([label, found]) => ({
    label,
    mentions: found.length,
    appeal: APPEAL.theme,
    isIn: (text) => findPhrases('themes', text).has(label),
  }));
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

function otherNames({ headline, language, publisher }: Source, body: string): Subject[] {
  const isKnown = (label: string) => findKnownNames(label, language).some(({ text }) => fold(text) === fold(label));
  return properNames(body, headline, language)
    .filter(({ label }) => !isKnown(label) && !containsWords(wordsOf(publisher), wordsOf(label)))
    .map(({ label, forms, mentions, isPerson }) => ({
      label,
      mentions,
      appeal: isPerson ? APPEAL.person : APPEAL.name,
      isIn: (text) => forms.some((form) => containsWords(wordsOf(text), form)),
    }));
}
