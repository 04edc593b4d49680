import { splitSentences } from './sentences.ts';
import { UNSPACED, wordsOf } from './words.ts';

/** Capitalised words that stand side by side, such as "Port Ellery Council". */
export interface CapitalRun {
  words: { written: string; folded: string }[];
  /** Its first capital may be only that of the sentence, a quotation or a clause after a colon. */
  opensSentence: boolean;
  /** The word before it, folded. */
  after: string;
  /** The word that follows it, folded. Empty when punctuation comes first. */
  before: string;
}

const WRITTEN_WORD = new RegExp(String.raw`(?:\p{Lu}\.){2,}|(?:(?![${UNSPACED}])[\p{L}\p{M}\p{N}])+`, 'gu');

export function capitalRuns(text: string, language: string): CapitalRun[] {
  return text.split('\n').flatMap((line) => splitSentences(line, language).flatMap(runsInSentence));
}

export function isAcronym(written: string): boolean {
  return /^(?:\p{Lu}\.?){2,6}s?$/u.test(written);
}

function runsInSentence(sentence: string): CapitalRun[] {
  const runs: CapitalRun[] = [];
  let previous = { end: 0, folded: '', isCapitalised: false };
  for (const { 0: written, index } of sentence.matchAll(WRITTEN_WORD)) {
    const gap = sentence.slice(previous.end, index);
    const word = { written, folded: wordsOf(written).join('') };
    const isCapitalised = /^\p{Ll}?\p{Lu}/u.test(written);
    if (isCapitalised && previous.isCapitalised && /^[ '’-]$/.test(gap)) runs.at(-1)?.words.push(word);
    else if (isCapitalised) {
      runs.push({
        words: [word],
        opensSentence: previous.end === 0 || /[:“"‘«„—|]\s?$|\s'$/.test(gap),
        after: previous.folded,
        before: '',
      });
    } else if (previous.isCapitalised && gap === ' ') {
      const run = runs.at(-1);
      if (run) run.before = word.folded;
    }
    previous = { end: index + written.length, folded: word.folded, isCapitalised };
  }
  return runs;
}
