import { graphemeCount } from '../../text/length.ts';
import { capitalRuns } from '../reading/capitals.ts';
import { shareIn, termsOf } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { isUnspaced, wordsOf } from '../reading/words.ts';
import { MAX_SUMMARY_GRAPHEMES } from './headline.ts';
import { readSentence, withoutDateline } from './sentence-flaws.ts';

/** Captions, bylines and notices may come first, but not more than this. */
const MAX_SENTENCES_READ = 30;
/** Further below the lead, sentences take the story as known. */
const MAX_OPENING_SENTENCES = 6;
/** A summary shorter than this takes the next sentence too, if that fits. */
const FULL_ENOUGH_GRAPHEMES = 150;
/** With fewer meaningful words, a passage is a teaser that says less than the headline. */
const MIN_TERMS = 6;
/** With this share of its words in the headline, a summary only repeats the card. */
const ECHO_SHARE = 0.8;
/** Points, where having every word of the headline is worth one. */
const POINTS = { perSentenceDown: -0.05, report: 0.15, fullLength: 0.3, echo: -0.8 };
/** What each place is worth, and the share of the headline's words that a sentence there must have. */
const PLACES = {
  lead: { points: 0.45, minRelevance: 0.1 },
  description: { points: 0.25, minRelevance: 0.15 },
  later: { points: 0, minRelevance: 0.35 },
};

type Place = (typeof PLACES)['lead'];

/** The best passage of the article's own whole sentences, or undefined when none would stand alone. */
export function extractSummary(source: Source): string | undefined {
  const { language, headline } = source;
  const sentences = source.paragraphs.flat().slice(0, MAX_SENTENCES_READ).map(withoutDateline);
  const headlineTerms = termsOf(headline, language);
  const isHeadlineAgain = (sentence: string) => shareIn(termsOf(sentence, language), headlineTerms) === 1;
  const lead = sentences.findIndex(
    (sentence) => readSentence(sentence, language, headline).isUsable && !isHeadlineAgain(sentence),
  );
  const body = lead < 0 ? [] : sentences.slice(lead);
  // Sites cut their descriptions short, sometimes at the full stop of an abbreviation.
  const description = source.description
    .map(withoutDateline)
    .filter((sentence) => !sentences.some((whole) => whole !== sentence && whole.startsWith(sentence)));
  const later = body.slice(0, MAX_OPENING_SENTENCES).map((sentence, down) => {
    if (down === 0 || refersBack(sentence, body.slice(0, down), source)) return undefined;
    return passageFrom(body.slice(down), { ...PLACES.later, points: down * POINTS.perSentenceDown }, source);
  });
  return [passageFrom(body, PLACES.lead, source), passageFrom(description, PLACES.description, source), ...later]
    .filter((passage) => passage !== undefined)
    .sort((a, b) => b.points - a.points)[0]?.text;
}

/** Whether a sentence leans on those before it, by "The scheme" or by a bare surname that the card does not show. */
function refersBack(sentence: string, earlier: string[], { language, headline }: Source): boolean {
  if (readSentence(sentence, language, headline).opensDefinite) return true;
  const surnames = capitalRuns(earlier.join('\n'), language)
    .filter(({ words }) => words.length > 1)
    .map(({ words }) => words.at(-1)?.folded);
  const shown = wordsOf(headline);
  return capitalRuns(sentence, language).some(
    ({ words: [word, next] }) => word && !next && surnames.includes(word.folded) && !shown.includes(word.folded),
  );
}

function passageFrom(
  [first, second]: string[],
  place: Place,
  { language, headline }: Source,
): { text: string; points: number } | undefined {
  if (!first || graphemeCount(first) > MAX_SUMMARY_GRAPHEMES) return undefined;
  const { canOpen, isReport } = readSentence(first, language, headline);
  const headlineTerms = termsOf(headline, language);
  const firstTerms = termsOf(first, language);
  const relevance = headlineTerms.size > 0 ? shareIn(headlineTerms, firstTerms) : 1;
  if (!canOpen || relevance < place.minRelevance) return undefined;

  const both = `${first}${isUnspaced(first.at(-2) ?? '') ? '' : ' '}${second}`;
  const takesSecond =
    second !== undefined &&
    graphemeCount(first) < FULL_ENOUGH_GRAPHEMES &&
    graphemeCount(both) <= MAX_SUMMARY_GRAPHEMES &&
    readSentence(second, language, headline).isUsable &&
    shareIn(termsOf(second, language), firstTerms) < ECHO_SHARE;
  const text = takesSecond ? both : first;
  const terms = termsOf(text, language);
  if (terms.size < MIN_TERMS) return undefined;
  const points =
    place.points +
    relevance +
    (isReport ? POINTS.report : 0) +
    POINTS.fullLength * Math.min(1, graphemeCount(text) / FULL_ENOUGH_GRAPHEMES) +
    (shareIn(terms, headlineTerms) >= ECHO_SHARE ? POINTS.echo : 0);
  return { text, points };
}
