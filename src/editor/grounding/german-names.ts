import { type CapitalRun, capitalRuns, isAcronym } from '../reading/capitals.ts';
import { isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';

const NOUN_ENDING = /..(?:ung|heit|keit|schaft|tion|tat|nis|tum|ment|innen|erin|chef|chefin)(?:en|s|se)?$/;
const CASE_ENDINGS = ['', 's', 'e', 'n', 'es', 'en', 'er', 'ern'];
/** A shorter word turns up inside longer ones by chance. */
const MIN_COMPOUND_PART_LETTERS = 6;
/** A longer word before a surname is more often a role, such as "Stadträtin". */
const MAX_GIVEN_NAME_LETTERS = 7;

/**
 * The names in a German summary that its source lacks. German capitalises every noun, so a word counts as a name only
 * by where it stands: after a title or another name, beside "sagte", or in the place of a name that the summary omits.
 */
export function ungroundedGermanNames(summary: string, source: Source): (run: CapitalRun) => CapitalRun['words'] {
  const given = new Set(source.words.map(withoutUmlautSpelling));
  const isGiven = (folded: string) => {
    const word = withoutUmlautSpelling(folded);
    return (
      CASE_ENDINGS.some(
        (ending) =>
          given.has(word + ending) || (word.endsWith(ending) && given.has(word.slice(0, word.length - ending.length))),
      ) ||
      (word.length >= MIN_COMPOUND_PART_LETTERS && source.words.some((other) => other.includes(folded)))
    );
  };
  const runs = capitalRuns(source.text, 'de');
  const withArticle = new Set(runs.filter((run) => !isBare(run)).map(({ words }) => words[0]?.folded));
  const isSourceName = (folded: string | undefined) =>
    folded !== undefined &&
    !withArticle.has(folded) &&
    !isCommonWord(folded) &&
    runs.some((run) => run.words.some((word, at) => word.folded === folded && (at > 0 || isBare(run))));
  const used = wordsOf(summary);
  const omitted = runs.filter((run) => {
    const last = run.words.at(-1)?.folded ?? '';
    return isSourceName(last) && !used.includes(last);
  });

  return (run) =>
    run.words.filter(({ written, folded }, at) => {
      if (isGiven(folded) || isCommonWord(folded)) return false;
      if (isAcronym(written)) return true;
      const [previous, next] = [run.words[at - 1], run.words[at + 1]];
      if (previous) {
        if (isTitle(previous.folded) || isSourceName(previous.folded)) return true;
        // In "Die Stadt" and "EU-Gelder", the second word is an ordinary noun.
        const isFirstNoun = run.opensSentence && at === 1 && isStopword(previous.folded, 'de');
        const isCounted = has('de determiner', previous.folded);
        return (
          !isFirstNoun && !isCounted && !isAcronym(previous.written) && (at > 1 || !run.opensSentence || speaks(run))
        );
      }
      if (!isBare(run)) return false;
      if (next) return folded.length <= MAX_GIVEN_NAME_LETTERS && (isSourceName(next.folded) || speaks(run));
      const takesPlaceOf = (other: CapitalRun) =>
        (has('de place', run.after) && other.after === run.after) ||
        (run.opensSentence && other.opensSentence && /te?$/.test(run.before) && other.before === run.before);
      return speaks(run) || omitted.some(takesPlaceOf);
    });
}

/** No article, number or inflected adjective comes before it. */
function isBare({ after, opensSentence, words }: CapitalRun): boolean {
  if (opensSentence) return !has('de determiner', words[0]?.folded ?? '');
  return has('de speech', after) || (!has('de determiner', after) && !/..e[mnrs]?$/.test(after));
}

function speaks({ after, before }: CapitalRun): boolean {
  return has('de speech', after) || has('de speech', before);
}

function isCommonWord(folded: string): boolean {
  return NOUN_ENDING.test(folded) || isStopword(folded, 'de') || findPhrases('ordinary-capitals', folded).size > 0;
}

function isTitle(folded: string): boolean {
  return findPhrases('ordinary-capitals', folded).has('title');
}

function has(key: string, word: string): boolean {
  return findPhrases('sentences', word, [key]).size > 0;
}

/** Mueller and Müller are one name. */
function withoutUmlautSpelling(folded: string): string {
  return folded.replace(/([aou])e/g, '$1');
}
