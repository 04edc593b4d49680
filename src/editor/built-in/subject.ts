import { normaliseTag } from '../../compose/tag.ts';
import { findKnownNames } from '../reading/known-names.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { containsWords, fold, wordsOf } from '../reading/words.ts';
import { properNames } from './proper-names.ts';
import { withoutDateline } from './sentence-flaws.ts';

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
/** A subject that the headline leaves out must be in the post, and come up this often. */
const MIN_MENTIONS_WITHOUT_HEADLINE = 3;
const MAX_TAG_CHARACTERS = 24;
const OPENING_CHARACTERS = 6000;

/** The story's main subject as a tag, or undefined when nothing stands out. */
export function subjectTag(source: Source, summary: string): string | undefined {
  const body = [...source.description, ...source.paragraphs.flat().map(withoutDateline)]
    .join('\n')
    .slice(0, OPENING_CHARACTERS);
  const pointsOf = ({ inHeadline, mentions, appeal }: Subject) =>
    appeal * ((inHeadline ? HEADLINE_POINTS : 0) + Math.log2(1 + mentions));
  const inPost = wordsOf(summary);
  return [...themes(source, body), ...knownNames(source, body), ...otherNames(source, body)]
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

function otherNames({ headline, language, publisher }: Source, body: string): Subject[] {
  const headlineWords = wordsOf(headline);
  const isKnown = (label: string) => findKnownNames(label, language).some(({ text }) => fold(text) === fold(label));
  return properNames(body, headline, language)
    .filter(({ label }) => !isKnown(label) && !containsWords(wordsOf(publisher), wordsOf(label)))
    .map(({ label, forms, mentions, isPerson }) => ({
      label,
      mentions,
      inHeadline: forms.some((form) => containsWords(headlineWords, form)),
      appeal: isPerson ? APPEAL.person : APPEAL.name,
    }));
}
