import { isStopword } from './language.ts';
import { isListed } from './word-lists.ts';
import { fold } from './words.ts';

const POSSIBLE_END = /[.!?…।؟۔]["'”“’»)\]]{0,3} |[。！？](?![」』）”])/gu;
/** How far to look on each side of a full stop. */
const CONTEXT_CHARACTERS = 24;
/** A slogan or title, such as “Stop. Look. Listen.”, has full stops that end no sentence. */
const SHORT_QUOTATION = /“[^“”]{1,40}”|(?<!\S)"[^"]{1,40}"/g;

/** A single mark opens a quotation only before a word and closes one only after it, or it would be an apostrophe. */
const QUOTATION = /["“„«»「『]([^"“”„«»」』]+)["”“»«」』]|(?<![\p{L}\p{N}])['‘](\p{L}.*?)['’](?![\p{L}\p{N}])/gu;

export function splitSentences(paragraph: string, language: string): string[] {
  const text = paragraph.replace(/\s+/g, ' ').trim();
  const sentences: string[] = [];
  const masked = text.replace(SHORT_QUOTATION, (quotation) => quotation.replace(/[.!?] /g, '  '));
  let start = 0;
  for (const { 0: mark, index } of masked.matchAll(POSSIBLE_END)) {
    const end = index + mark.length;
    const before = text.slice(Math.max(start, index - CONTEXT_CHARACTERS), index);
    const after = text.slice(end, end + CONTEXT_CHARACTERS);
    if (/^(?:\p{Ll}|(?:[–—]|--?) )/u.test(after) && mark.endsWith(' ')) continue;
    if (mark === '. ' && isAbbreviation(before, after, language)) continue;
    sentences.push(text.slice(start, end).trim());
    start = end;
  }
  return start < text.length ? [...sentences, text.slice(start).trim()] : sentences;
}

function isAbbreviation(before: string, after: string, language: string): boolean {
  const written = before.match(/[\p{L}\p{N}.]+$/u)?.[0] ?? '';
  const word = written.toLowerCase();
  if (isListed('abbreviations', 'leading', word)) return true;
  if (word === 'no') return /^\d/.test(after);
  // A full stop between words in capitals is part of a name, such as "ID. BUZZ".
  if (/^\p{Lu}{2,3}$/u.test(written) && /^\p{Lu}{4}/u.test(after)) return true;
  // German and its neighbours write "3. Oktober" for the third.
  const isOrdinal = language !== 'en' && /^\d{1,2}$/.test(word);
  const isInitials = /^(?:\p{L}\.)*\p{L}$/u.test(written);
  if (!isOrdinal && !isInitials && !isListed('abbreviations', 'trailing', word)) return false;
  // "in the U.S. The plan" ends a sentence, where "the U.S. Senate" does not.
  const next = after.match(/^["“]?(\p{L}+)(?![\p{L}.])/u)?.[1] ?? '';
  return !isStopword(fold(next), language);
}

export function quotationsIn(text: string): string[] {
  return [...text.matchAll(QUOTATION)].map(([, double, single]) => double ?? single ?? '');
}

export function withoutQuotations(text: string): string {
  return text.replace(QUOTATION, ' ');
}
