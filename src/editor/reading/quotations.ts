import type { Source } from './source.ts';
import { containsWords, wordsOf } from './words.ts';

/** A single mark opens a quotation only before a word and closes one only after it, or it would be an apostrophe. */
const QUOTATION = /["“„«»「『]([^"“”„«»」』]+)["”“»«」』]|(?<![\p{L}\p{N}])['‘](\p{L}.*?)['’](?![\p{L}\p{N}])/gu;
const OMISSION = /…|\.\.\.|\[[^\]]*\]/;

/** What a summary puts in quotation marks that its source does not say word for word. */
export function ungroundedQuotations(summary: string, source: Source): string[] {
  return [...summary.matchAll(QUOTATION)]
    .map(([, double, single]) => double ?? single ?? '')
    .filter((quotation) =>
      quotation
        .split(OMISSION)
        .map(wordsOf)
        .some((part) => part.length > 0 && !containsWords(source.words, part)),
    );
}

export function withoutQuotations(text: string): string {
  return text.replace(QUOTATION, ' ');
}
