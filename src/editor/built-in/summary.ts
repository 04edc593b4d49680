import { graphemeCount } from '../../text/length.ts';
import { shareIn, termsOf } from '../grounding/language.ts';
import type { Source } from '../grounding/source.ts';
import { isUnspaced } from '../grounding/words.ts';
import { MAX_SUMMARY_GRAPHEMES } from './headline.ts';
import { readSentence, withoutDateline } from './sentence-flaws.ts';

/** Further down, sentences take the story as known. */
const MAX_OPENING_SENTENCES = 8;
/** A summary shorter than this takes the next sentence too, if that fits. */
const FULL_ENOUGH_GRAPHEMES = 150;
/** Shares of the headline's words that a sentence must have: any sentence further down needs more than the lead. */
const MIN_RELEVANCE = { lead: 0.1, later: 0.3 };
/** With this share of its words in the headline, a summary only repeats the card. */
const ECHO_SHARE = 0.8;
/** Points, where having every word of the headline is worth one. */
const POINTS = { lead: 0.45, description: 0.25, perSentenceDown: -0.05, report: 0.15, fullLength: 0.3, echo: -0.8 };

/** The best passage of the article's own whole sentences, or undefined when none would stand alone. */
export function extractSummary(source: Source): string | undefined {
  const body = source.paragraphs
    .slice(0, MAX_OPENING_SENTENCES * 2)
    .flat()
    .map(withoutDateline);
  const lead = Math.max(
    0,
    body.findIndex((sentence) => readSentence(sentence, source.language, source.headline).isUsable),
  );
  const passages = [
    ...body
      .slice(lead, lead + MAX_OPENING_SENTENCES)
      .map((_, down) =>
        down === 0
          ? passageFrom(body.slice(lead), POINTS.lead, MIN_RELEVANCE.lead, source)
          : passageFrom(body.slice(lead + down), down * POINTS.perSentenceDown, MIN_RELEVANCE.later, source),
      ),
    passageFrom(source.description.map(withoutDateline), POINTS.description, MIN_RELEVANCE.lead, source),
  ];
  return passages.filter((passage) => passage !== undefined).sort((a, b) => b.points - a.points)[0]?.text;
}

function passageFrom(
  [first, second]: string[],
  placePoints: number,
  minRelevance: number,
  { language, headline }: Source,
): { text: string; points: number } | undefined {
  if (!first || graphemeCount(first) > MAX_SUMMARY_GRAPHEMES) return undefined;
  const { canOpen, isReport } = readSentence(first, language, headline);
  const headlineTerms = termsOf(headline, language);
  const firstTerms = termsOf(first, language);
  const relevance = headlineTerms.size > 0 ? shareIn(headlineTerms, firstTerms) : 1;
  if (!canOpen || relevance < minRelevance) return undefined;

  const both = `${first}${isUnspaced(first.at(-2) ?? '') ? '' : ' '}${second}`;
  const takesSecond =
    second !== undefined &&
    graphemeCount(first) < FULL_ENOUGH_GRAPHEMES &&
    graphemeCount(both) <= MAX_SUMMARY_GRAPHEMES &&
    readSentence(second, language, headline).isUsable &&
    shareIn(termsOf(second, language), firstTerms) < ECHO_SHARE;
  const text = takesSecond ? both : first;
  const points =
    placePoints +
    relevance +
    (isReport ? POINTS.report : 0) +
    POINTS.fullLength * Math.min(1, graphemeCount(text) / FULL_ENOUGH_GRAPHEMES) +
    (shareIn(termsOf(text, language), headlineTerms) >= ECHO_SHARE ? POINTS.echo : 0);
  return { text, points };
}
