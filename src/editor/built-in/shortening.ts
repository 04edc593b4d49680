import { graphemeCount } from '../../text/length.ts';
import { withoutQuotations } from '../reading/quotations.ts';
import { findPhrases } from '../reading/word-lists.ts';

/** What is left must still tell the story. */
const MIN_KEPT_GRAPHEMES = 80;
const CLAUSE_BREAK = /[,;] | [–—] /g;

/**
 * The sentence, without as many of its trailing clauses as it takes to fit, and with its closing "officials said".
 * Undefined when no cut is safe.
 */
export function shortened(sentence: string, room: number, language: string): string | undefined {
  if (graphemeCount(sentence) <= room) return sentence;
  const has = (key: string, text: string) => findPhrases('sentences', text).has(`${language} ${key}`);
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
