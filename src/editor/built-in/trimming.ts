import { graphemeCount } from '../../text/length.ts';
import { capitalised } from '../../text/phrasing.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { isEnglishWord } from '../reading/language.ts';
import { withoutQuotations } from '../reading/sentences.ts';
import type { Source } from '../reading/source.ts';
import { hasSign } from '../reading/word-lists.ts';

/** A place and perhaps a date or agency, then a dash or colon: "PORT ELLERY, May 4 (Wire) - ". */
const DATELINES = [
  /^[^()]{0,50}\([^()]{2,30}\) ?(?:[-–—:]{1,2}|\.) ?(?=[\p{Lu}\d"“«])/u,
  /^\p{Lu}[\p{Lu}.'’ /-]{2,30}(?:, [\p{L}\d. ]{2,20}){0,2} ?(?:[–—:]|--|- ) ?(?=[\p{Lu}\d"“«])/u,
  /^(?:\p{Lu}[\p{L}.]{1,15}[ ,/]{1,2}){1,3}(?:[–—]|--?) (?=[\p{Lu}\d"“«])/u,
  /^(?:\p{Lu}\p{L}{1,15},? ){0,3}\((?:\p{Lu}[\p{L}.]{1,15} ?){1,3}\) ?(?=\p{Lu})/u,
  /^(?:\p{Lu}[\p{L}. ]{1,20}, ){1,2}\p{Lu}\p{L}{1,15}(?: \p{Lu}\p{L}{1,15})?: (?=\p{Lu})/u,
  /^(?:By )?Staff (?:Reports?|Writers?|Reporters?) (?=\p{Lu})/u,
  /^【[^】]{1,30}】/u,
  /^(?:\p{Lu}[\p{L}.-]{1,20} ){1,3}· (?=\p{Lu})/u,
];
/** The house style of tabloids: "A HUNTER who ...". */
const CAPITAL_OPENING = /^(?:\p{Lu}+ ){1,3}(?=\p{Lu}?\p{Ll})/u;
/** A shorter word in capitals, such as WHO or ICE, is as likely an acronym. */
const MIN_SHOUTED_LETTERS = 4;
/** Left where a link ended: "as Courier reported ." */
const SPACE_BEFORE_STOP = / (?=[.,](?: |$))/g;
const ARTICLES = ['A', 'AN', 'THE'];

/** What is left must still tell the story. */
const MIN_KEPT_GRAPHEMES = 80;
const CLAUSE_BREAK = /[,;] | [–—] /g;

/** A sentence as a post would open it: no dateline, and no words in capitals for show. */
export function plainOpening(sentence: string, source: Source): string {
  return withoutDateline(sentence)
    .replace(SPACE_BEFORE_STOP, '')
    .replace(CAPITAL_OPENING, (opening) => {
      const words = opening.trim().split(' ');
      const plain = words.map((word) => usualSpelling(word, source)).join(' ');
      return `${capitalised(plain)} `;
    });
}

function withoutDateline(sentence: string): string {
  const dateline = DATELINES.find((pattern) => pattern.test(sentence));
  return dateline ? sentence.replace(dateline, '') : sentence;
}

function usualSpelling(word: string, { text, headline, language }: Source): string {
  const lower = word.toLowerCase();
  if (language === 'en' && ARTICLES.includes(word)) return lower;
  const isInsideSentence = (form: string) => new RegExp(String.raw`\p{Ll},? ${form}(?!\p{L})`, 'u').test(text);
  if (word.length < MIN_SHOUTED_LETTERS || headline.includes(word) || isInsideSentence(word)) return word;
  const capitalised = word.charAt(0) + lower.slice(1);
  if (findKnownNames(word, language).some(({ kind }) => kind === 'country')) return capitalised;
  return [lower, capitalised].find(isInsideSentence) ?? (language === 'en' && isEnglishWord(lower) ? lower : word);
}

/**
 * The sentence, without as many of its trailing clauses as it takes to fit, and with its closing "officials said".
 * Undefined when no cut is safe.
 */
export function shortened(sentence: string, room: number, language: string): string | undefined {
  if (graphemeCount(sentence) <= room) return sentence;
  const has = (key: string, text: string) => hasSign(key, text, language);
  const breaks = [...sentence.matchAll(CLAUSE_BREAK)].map(({ index }) => index).reverse();
  const last = sentence.slice(breaks[0]);
  const isAttributed = has('attribution', last) && !has('aside', last);
  const ending = isAttributed ? last : '.';

  let end = sentence.length - ending.length;
  for (const start of breaks.slice(isAttributed ? 1 : 0)) {
    const clause = sentence.slice(start, end);
    if (!has('aside', clause) || has('attribution', clause) || has('caveat', clause)) return undefined;
    const kept = sentence.slice(0, start);
    const isOnlyPreamble = start === breaks.at(-1) && (has('aside', kept) || has('preamble', kept));
    if (isOnlyPreamble || graphemeCount(kept) < MIN_KEPT_GRAPHEMES || /["“”()]/.test(withoutQuotations(clause)))
      return undefined;
    if (graphemeCount(kept + ending) <= room) return kept + ending;
    end = start;
  }
  return undefined;
}
