import { capitalRuns } from '../reading/capitals.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { findKnownNames } from '../reading/known-names.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';
import { ideasIn, ideasOf } from './overlap.ts';

/** The turn from a set-up to the news comes within so many sentences. */
const TURN_SENTENCES = 2;
/** A sentence's subject is among its first words. */
const SUBJECT_WORDS = 5;

/**
 * Whether a sentence looks like the set-up for the news rather than the news. It has no mark of a report, and a "But"
 * or "Now" soon turns away from it, or it shares only names with the headline, or it is about someone else.
 */
export function setsScene(sentence: string, following: string[], source: Source): boolean {
  const has = (key: string, text: string) => findPhrases('sentences', text).has(`${source.language} ${key}`);
  if (has('report', sentence)) return false;
  return (
    following.slice(0, TURN_SENTENCES).some((next) => has('turn', next)) ||
    sharesOnlyNames(sentence, source) ||
    isAboutBystander(sentence, source)
  );
}

function sharesOnlyNames(sentence: string, { language, headline }: Source): boolean {
  // German capitalises every noun.
  if (language === 'de' || headline === '') return false;
  const withoutNames = sentence.replace(/(?<= )\p{Lu}\S*/gu, '');
  return ideasIn(ideasOf(headline, language), withoutNames, language).length === 0;
}

function isAboutBystander(sentence: string, { language, headline }: Source): boolean {
  if (language !== 'en') return false;
  const shown = wordsOf(headline);
  return capitalRuns(sentence.split(' ').slice(0, SUBJECT_WORDS).join(' '), language).some(
    ({ words }) =>
      words.length > 1 &&
      !words.some(({ folded }) => findPhrases('ordinary-capitals', folded).has('title')) &&
      words.some(({ folded }) => !isEnglishWord(folded)) &&
      words.every(({ written, folded }) => /^\p{Lu}\p{Ll}+$/u.test(written) && !shown.includes(folded)) &&
      findKnownNames(words.map(({ written }) => written).join(' '), language).length === 0,
  );
}
