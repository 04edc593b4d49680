import { findMarkup } from '../reading/markup.ts';
import { withoutQuotations } from '../reading/quotations.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';

export interface Reading {
  /** Whole, plain reporting that may appear somewhere in a post. */
  isUsable: boolean;
  /** Needs no sentence before it. */
  canOpen: boolean;
  /** Opens with something like "The tagline", which further down the page points back to an earlier sentence. */
  opensDefinite: boolean;
  isReport: boolean;
}

const MIN_WORDS = 6;
/** A place and perhaps a date or agency, then a dash or colon: "PORT ELLERY, May 4 (Wire) - ". */
const DATELINES = [
  /^[^()]{0,50}\([^()]{2,30}\) ?(?:[-–—:]{1,2}|\.) ?(?=[\p{Lu}\d"“«])/u,
  /^\p{Lu}[\p{Lu}.'’ /-]{2,30}(?:, [\p{L}\d. ]{2,20}){0,2} ?(?:[–—:]|--|- ) ?(?=[\p{Lu}\d"“«])/u,
  /^(?:\p{Lu}[\p{L}.]{1,15}[ ,/]{1,2}){1,3}(?:[–—]|--?) (?=[\p{Lu}\d"“«])/u,
  /^(?:\p{Lu}\p{L}{1,15},? ){0,3}\((?:\p{Lu}[\p{L}.]{1,15} ?){1,3}\) ?(?=\p{Lu})/u,
  /^(?:\p{Lu}[\p{L}. ]{1,20}, ){1,2}\p{Lu}\p{L}{1,15}(?: \p{Lu}\p{L}{1,15})?: (?=\p{Lu})/u,
  /^【[^】]{1,30}】/u,
];
const BYLINE = /^(?:By|BY|Von|Par|Por) \p{Lu}\p{L}+ \p{Lu}/u;
const CAPTION = /[(,] ?(?:left|right|cent(?:er|re)|above|below|[LRC])[),]|©/;
const DEBRIS = /[|•►▶→<>{}[\]]|\p{Emoji_Presentation}|\.\.\.|…|\(\d\)/u;
const FULL_STOP = /[.。।۔]["'”“’»)]{0,2}$/u;

export function withoutDateline(sentence: string): string {
  const dateline = DATELINES.find((pattern) => pattern.test(sentence));
  return dateline ? sentence.replace(dateline, '') : sentence;
}

export function readSentence(sentence: string, language: string, headline: string): Reading {
  const found = findPhrases('sentences', withoutQuotations(sentence));
  const has = (key: string) => found.has(key) || found.has(`${language} ${key}`);
  const isUsable =
    isWhole(sentence) &&
    ![BYLINE, CAPTION, DEBRIS].some((pattern) => pattern.test(sentence)) &&
    !['boilerplate', 'personal', 'connective'].some(has) &&
    findMarkup(sentence).every(({ kind, text }) => kind === 'domain' && headline.includes(text));
  return {
    isUsable,
    canOpen: isUsable && !has('pronoun') && !has('anecdote'),
    opensDefinite: /^The \p{Ll}/u.test(sentence),
    isReport: has('report'),
  };
}

/** An opening quotation mark fails the test too: a quotation leads with a voice that the reader has not met. */
function isWhole(sentence: string): boolean {
  const count = (marks: RegExp) => sentence.match(marks)?.length ?? 0;
  return (
    /^(?:[\p{Lu}\p{Lo}\p{N}$€£]|\p{Ll}\p{Lu})/u.test(sentence) &&
    FULL_STOP.test(sentence) &&
    wordsOf(sentence).length >= MIN_WORDS &&
    count(/\p{Lu}/gu) <= count(/\p{Ll}|\p{Lo}/gu) &&
    count(/["“”„«»「」]/g) % 2 === 0 &&
    count(/[(（]/g) === count(/[)）]/g) &&
    !/(?:^|\s)['‘]\p{L}/u.test(withoutQuotations(sentence))
  );
}
