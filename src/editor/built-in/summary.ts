import { graphemeCount } from '../../text/length.ts';
import { capitalRuns } from '../reading/capitals.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { shareIn, termsOf } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { isUnspaced, wordsOf } from '../reading/words.ts';
import { plainOpening } from './openings.ts';
import { readSentence } from './sentence-flaws.ts';
import { shortened } from './shortening.ts';

/** Captions, bylines and notices may come first, but not more than this. */
const MAX_SENTENCES_READ = 30;
/** Further below the lead, sentences take the story as known. */
const MAX_OPENING_SENTENCES = 6;
/** A summary shorter than the first takes the next sentence too, if both stay within the second. */
const FULL_ENOUGH_GRAPHEMES = 150;
const MAX_PAIR_GRAPHEMES = 260;
/** With fewer meaningful words, a passage is a teaser that says less than the headline. */
const MIN_TERMS = 6;
/** With this share of its words in the headline, a summary only repeats the card. */
const ECHO_SHARE = 0.8;
/** Points, where having every word of the headline is worth one. */
const POINTS = { perSentenceDown: -0.05, report: 0.15, fullLength: 0.3, echo: -0.8 };
/** What each place is worth, and the share of the headline's words that a passage there must have. */
const PLACES = {
  lead: { points: 0.45, minRelevance: 0.1 },
  description: { points: 0.25, minRelevance: 0.1 },
  later: { points: 0, minRelevance: 0.35 },
};

type Place = (typeof PLACES)['lead'];

/** The best passage of the article's own sentences within `room` graphemes, or undefined when none would stand alone. */
export function extractSummary(source: Source, room: number): string | undefined {
  const { language, headline } = source;
  const plain = (sentence: string) => plainOpening(sentence, source);
  const sentences = source.paragraphs.flat().slice(0, MAX_SENTENCES_READ).map(plain);
  const headlineTerms = termsOf(headline, language);
  const isHeadlineAgain = (sentence: string) => shareIn(termsOf(sentence, language), headlineTerms) === 1;
  const lead = sentences.findIndex((sentence) => readSentence(sentence, source).isUsable && !isHeadlineAgain(sentence));
  const inBody = (lead < 0 ? [] : sentences.slice(lead, lead + MAX_OPENING_SENTENCES)).map((sentence, down) => {
    if (refersBack(sentence, sentences.slice(0, lead + down), source)) return undefined;
    const place = down === 0 ? PLACES.lead : { ...PLACES.later, points: down * POINTS.perSentenceDown };
    return passageFrom(sentences.slice(lead + down), place, room, source);
  });
  // Sites cut their descriptions short, sometimes at the full stop of an abbreviation.
  const description = source.description
    .map(plain)
    .filter((sentence) => !sentences.some((whole) => whole !== sentence && whole.startsWith(sentence)));
  return [...inBody, passageFrom(description, PLACES.description, room, source)]
    .filter((passage) => passage !== undefined)
    .sort((a, b) => b.points - a.points)[0]?.text;
}

/** Whether a sentence leans on those before it, by "The scheme" or by a bare surname that the card does not show. */
function refersBack(sentence: string, earlier: string[], source: Source): boolean {
  const { language, headline } = source;
  const story = earlier.filter((other) => readSentence(other, source).isStory);
  if (story.length > 0 && readSentence(sentence, source).opensDefinite) return true;
  const surnames = capitalRuns(story.join('\n'), language)
    .filter(({ words }) => words.length > 1)
    .map(({ words }) => words.at(-1)?.folded);
  const shown = wordsOf([headline, ...findKnownNames(sentence, language).map(({ text }) => text)].join(' '));
  return capitalRuns(sentence, language).some(
    ({ words: [word, next] }) => word && !next && surnames.includes(word.folded) && !shown.includes(word.folded),
  );
}

function passageFrom(
  [whole, second]: string[],
  place: Place,
  room: number,
  source: Source,
): { text: string; points: number } | undefined {
  const { language, headline } = source;
  if (!whole) return undefined;
  const { canOpen, isReport } = readSentence(whole, source);
  const first = canOpen && shortened(whole, room, language);
  if (!first) return undefined;

  const firstTerms = termsOf(first, language);
  const both = `${first}${isUnspaced(first.at(-2) ?? '') ? '' : ' '}${second}`;
  const takesSecond =
    second !== undefined &&
    graphemeCount(whole) < FULL_ENOUGH_GRAPHEMES &&
    graphemeCount(both) <= Math.min(room, MAX_PAIR_GRAPHEMES) &&
    readSentence(second, source).isUsable &&
    shareIn(termsOf(second, language), firstTerms) < ECHO_SHARE;
  const text = takesSecond ? both : first;
  const terms = termsOf(text, language);
  const headlineTerms = termsOf(headline, language);
  // A short lead may leave the headline's words to its second sentence.
  const relevance = headlineTerms.size > 0 ? shareIn(headlineTerms, place === PLACES.lead ? terms : firstTerms) : 1;
  if (terms.size < MIN_TERMS || relevance < place.minRelevance) return undefined;
  const points =
    place.points +
    relevance +
    (isReport ? POINTS.report : 0) +
    POINTS.fullLength * Math.min(1, graphemeCount(text) / FULL_ENOUGH_GRAPHEMES) +
    (shareIn(terms, headlineTerms) >= ECHO_SHARE ? POINTS.echo : 0);
  return { text, points };
}
