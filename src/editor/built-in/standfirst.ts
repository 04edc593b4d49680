import { graphemeCount } from '../../text/length.ts';
import { isEnglishWord, isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { fold, isUnspaced } from '../reading/words.ts';
import { plainOpening } from './trimming.ts';

/** Sites cut descriptions to these lengths, in graphemes, or to the last whole word before them, without saying so. */
const CUT_LENGTHS = [160, 200, 250];
const LAST_WORD_GRAPHEMES = 10;
const MAX_UNSTOPPED_GRAPHEMES = 290;
/** A shorter sentence of the text may turn up inside a description by chance. */
const MIN_GLUED_CHARACTERS = 75;
/** Feeds join a standfirst to the lead with no stop between: "... after a vote The council has ...". */
const ENGLISH_SEAM = /\p{Ll}['’”]? (?:(?:A|An|The|As) (?:\p{Ll}|\p{Lu}{2})|\p{Lu}\p{Ll}+s (?:have|are) )/u;

/**
 * The sentences of the page's description, with the full stop that a standfirst often lacks. None if it was cut short,
 * was run together with other text, or is a picture's caption. `text` is the article's first sentences.
 */
export function standfirstOf(source: Source, text: string[]): string[] {
  const { language } = source;
  const description = source.description.map((sentence) => plainOpening(sentence, source));
  const [first, second] = description;
  if (!first || second?.startsWith('|')) return [];
  const isPartOfLonger = text.some((sentence) => sentence.length > first.length + 1 && sentence.startsWith(first));
  const isGlued =
    (language === 'en' && ENGLISH_SEAM.test(first)) ||
    text.some((sentence) => sentence.length > MIN_GLUED_CHARACTERS && first.indexOf(sentence.slice(0, -1)) > 0);
  if (isPartOfLonger || isGlued) return [];

  const lastWord = first.match(/[\p{L}\p{N}]+$/u)?.[0];
  if (second !== undefined || lastWord === undefined || isUnspaced(lastWord)) return description;
  return text.includes(first) || !mayBeCut(first, lastWord, language) ? [`${first}.`] : [];
}

function mayBeCut(description: string, lastWord: string, language: string): boolean {
  const length = graphemeCount(description);
  const isBrokenWord = language === 'en' && /^\p{Ll}/u.test(lastWord) && !isEnglishWord(fold(lastWord));
  return (
    CUT_LENGTHS.some((cut) => length <= cut && length >= cut - LAST_WORD_GRAPHEMES) ||
    length > MAX_UNSTOPPED_GRAPHEMES ||
    isBrokenWord ||
    isStopword(fold(lastWord), language)
  );
}
