import { findMarkup } from '../reading/markup.ts';
import { withoutQuotations } from '../reading/quotations.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';

export interface Reading {
  /** Part of the telling, unlike a caption, a byline or a subheading. */
  isStory: boolean;
  /** Whole, plain reporting that may appear somewhere in a post. */
  isUsable: boolean;
  /** Needs no sentence before it. */
  canOpen: boolean;
  /** Has a word such as "also", which in any sentence but the first points back to an earlier one. */
  addsOn: boolean;
  isReport: boolean;
}

const MIN_WORDS = 6;
const BYLINE = /^(?:By|BY|Von|Par|Por) \p{Lu}\p{L}+ \p{Lu}/u;
/** "(R)" is left out: after a name it is more often a party than a side. */
const CAPTION = /[(,] ?(?:left|right|cent(?:er|re)|above|below|[LC])[),]|©/;
const DEBRIS = /[|•►▶→<>{}[\]]|\p{Emoji_Presentation}|\.\.\.|…|\(\d\)/u;
/** An English caption has no verb. A word that ends so, and is not the last, may be one. */
const INFLECTED_VERB = /\p{Ll}ed\b|\p{Ll}s,? /u;
const FULL_STOP = /[.。।۔]["'”“’»)]{0,2}$/u;

export function readSentence(sentence: string, { language, headline }: Source): Reading {
  const found = findPhrases('sentences', withoutQuotations(sentence));
  const has = (key: string) => found.has(key) || found.has(`${language} ${key}`);
  const isFurniture = has('boilerplate') || [BYLINE, CAPTION, DEBRIS].some((pattern) => pattern.test(sentence));
  const isUsable =
    isWhole(sentence) &&
    !isFurniture &&
    (language !== 'en' || has('verb') || INFLECTED_VERB.test(sentence)) &&
    !['personal', 'connective'].some(has) &&
    findMarkup(sentence).every(({ kind, text }) => kind === 'domain' && headline.includes(text));
  return {
    isStory: !isFurniture && /[.!?。।۔]["'”“’»)]{0,2}$/u.test(sentence),
    isUsable,
    canOpen: isUsable && !has('pronoun') && !has('anecdote'),
    addsOn: has('addition'),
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
