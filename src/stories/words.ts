import { stemmer } from 'stemmer';
import { shippedList } from '../text/file.ts';
import { countryOf } from './countries.ts';

/** How a word was written. A script without capitals counts as lower case. */
export type Shape = 'lower' | 'capital' | 'figure';

/** Cutting every word short is a stemmer for the languages that have none here, and joins Veldoria to Veldorian. */
const STEM_CHARACTERS = 6;

const PAIRED = String.raw`\p{sc=Han}\p{sc=Hangul}\p{sc=Katakana}ー`;
const SEGMENTED = String.raw`\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}`;
const OTHER_LETTER = String.raw`(?:(?![${PAIRED}${SEGMENTED}\p{sc=Hiragana}])[\p{L}\p{M}])`;
const FIGURE = String.raw`\d+(?:[.,]\d+)*`;

// Hiragana is passed over: in news it is nearly all particles and endings.
const ANY_TOKEN = new RegExp(`${FIGURE}|[${PAIRED}]+|[${SEGMENTED}]+|${OTHER_LETTER}{2,}`, 'gu');
const LATIN_TOKEN = new RegExp(`${FIGURE}|[A-Za-zÀ-ÖØ-öø-ɏ]{2,}`, 'g');
const BEYOND_LATIN = /[^ -ɏ\s‐-⁞€]/;
const STARTS_PAIRED = new RegExp(`^[${PAIRED}]`, 'u');
const STARTS_SEGMENTED = new RegExp(`^[${SEGMENTED}]`, 'u');

const stems = new Map<string, string | undefined>();
const stemLists = new Map<string, Set<string>>();
let stopWords: Set<string> | undefined;
let segmenter: Intl.Segmenter | undefined;

/** The words and figures of a text as written. Scripts without spaces are cut into pairs or dictionary words. */
export function splitWords(text: string): string[] {
  if (!BEYOND_LATIN.test(text)) return text.match(LATIN_TOKEN) ?? [];
  return (text.normalize('NFKC').match(ANY_TOKEN) ?? []).flatMap((token) => {
    if (STARTS_PAIRED.test(token)) return characterPairs(token);
    return STARTS_SEGMENTED.test(token) ? dictionaryWords(token) : token;
  });
}

/** What different forms of a word have in common, or undefined for a word that says nothing. */
export function stemOf(word: string): string | undefined {
  if (!stems.has(word)) stems.set(word, findStem(word));
  return stems.get(word);
}

function findStem(word: string): string | undefined {
  if (shapeOf(word) === 'figure') return word.replace(/[.,](?=\d{3}(?!\d))/g, '').replaceAll(',', '.');
  const lower = countryOf(word) ?? word.toLowerCase();
  stopWords ??= new Set(shippedWords('stop-words.txt'));
  if (stopWords.has(lower)) return undefined;
  return stemmer(withoutAccents(lower)).slice(0, STEM_CHARACTERS);
}

export function shapeOf(word: string): Shape {
  if (/^\d/.test(word)) return 'figure';
  return word === word.toLowerCase() ? 'lower' : 'capital';
}

/** The stems of the words in `data/<name>`. */
export function shippedStems(name: string): Set<string> {
  const stems = stemLists.get(name) ?? new Set(shippedWords(name).flatMap((word) => stemOf(word) ?? []));
  stemLists.set(name, stems);
  return stems;
}

function shippedWords(name: string): string[] {
  return shippedList(name).flatMap((line) => line.split(/\s+/));
}

function withoutAccents(word: string): string {
  if (/^[a-z]+$/.test(word)) return word;
  return word
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC');
}

function characterPairs(run: string): string[] {
  const characters = [...run];
  return characters.length === 1 ? characters : characters.slice(1).map((second, at) => characters[at] + second);
}

function dictionaryWords(run: string): string[] {
  segmenter ??= new Intl.Segmenter('th', { granularity: 'word' });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}
