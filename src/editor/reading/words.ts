import { stemmer } from 'stemmer';

/** Scripts written without spaces, where each character has to count as a word. */
export const UNSPACED = String.raw`\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}ー\p{Script=Thai}\p{Script=Lao}\p{Script=Khmer}\p{Script=Myanmar}`;
/** The source of a pattern for one word. */
export const WORD = String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}])+`;

const EACH_WORD = new RegExp(WORD, 'gu');
const UNSPACED_START = new RegExp(`^[${UNSPACED}]`, 'u');
/** Letters that Unicode does not take apart into a base and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', ø: 'o', ł: 'l', æ: 'ae', œ: 'oe', ı: 'i', đ: 'd' };
/** Outside English, so many letters stand in for a stem. */
const STEM_LETTERS = 5;

/** Lower case, without accents or invisible characters. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\u0300-\u036f]|\p{Cf}/gu, '')
    .replace(/[ßøłæœıđ]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .normalize('NFC');
}

export function wordsOf(text: string): string[] {
  return fold(text).match(EACH_WORD) ?? [];
}

export function isUnspaced(word: string): boolean {
  return UNSPACED_START.test(word);
}

export function stemOf(word: string, language: string): string {
  return language === 'en' ? stemmer(word) : word.slice(0, STEM_LETTERS);
}

/** Whether the words of `part` occur in `whole`, in order and side by side. */
export function containsWords(whole: string[], part: string[]): boolean {
  return ` ${whole.join(' ')} `.includes(` ${part.join(' ')} `);
}

export function isLatin(text: string): boolean {
  return (text.match(/\p{Script=Latin}/gu)?.length ?? 0) * 2 > (text.match(/\p{L}/gu)?.length ?? 0);
}
