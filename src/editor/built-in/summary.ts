import { graphemeCount } from '../../text/length.ts';
import type { EarlierPost } from '../editor.ts';
import { isEnglishWord } from '../reading/dictionary.ts';
import { isStopword } from '../reading/language.ts';
import type { Source } from '../reading/source.ts';
import { fold, isUnspaced } from '../reading/words.ts';
import { plainOpening } from './openings.ts';
import { ideasIn, ideasOf, overlap } from './overlap.ts';
import { hasBareSurname, hasStrayPronoun, opensWithUnspecifiedNoun } from './references.ts';
import { setsScene } from './scene-setting.ts';
import { readSentence } from './sentence-flaws.ts';
import { shortened } from './shortening.ts';

/** Captions, bylines and notices may come first, but not more than this. */
const MAX_SENTENCES_READ = 30;
/** Further below the lead, sentences take the story as known. */
const MAX_OPENING_SENTENCES = 6;
/** A summary shorter than the first takes the next sentence too, if both stay within the second. */
const FULL_ENOUGH_GRAPHEMES = 130;
const MAX_PAIR_GRAPHEMES = 260;
/** With fewer ideas, a passage is a teaser that says less than the headline. */
const MIN_IDEAS = 6;
/** With this share of its ideas in the headline, a summary only repeats the card. */
const ECHO_SHARE = 0.8;
/** With this share of its ideas in the lead, the headline or an earlier post, a sentence tells that again. */
const RETELLING_SHARE = 0.6;
/** With this share of the headline's ideas, a sentence tells its story, however it is worded and whatever follows. */
const FULL_RELEVANCE = 0.7;
/** One shared word may be chance, however short the headline. */
const MIN_SHARED_IDEAS = 2;
/** Sites cut descriptions to about this length without saying so. One with no full stop may then be incomplete. */
const CUT_DESCRIPTION_GRAPHEMES = { from: 150, to: 160, max: 195 };
/** Points, where having every idea of the headline is worth one. */
const POINTS = { perSentenceDown: -0.05, report: 0.15, fullLength: 0.3, echo: -0.4, news: 1 };
/**
 * What each place is worth, and the share of the headline's ideas that a sentence there must have. Scene-setting and
 * anecdotes have few of them, in any language. A lead that reads as a report, with its "said" or its day, needs fewer.
 */
const PLACES = {
  reportedLead: { points: 0.45, minRelevance: 0.2 },
  lead: { points: 0.45, minRelevance: 0.3 },
  description: { points: 0.2, minRelevance: 0.4 },
  later: { points: -0.2, minRelevance: 0.45 },
};

interface Opening {
  sentence: string;
  /** The sentences after it, in order. */
  following: string[];
  place: (typeof PLACES)['lead'];
}

/**
 * The best passage of the article's own sentences within `room` graphemes, or undefined when none both tells the
 * headline's story and stands alone. After an earlier post, it must also tell something that the post did not.
 */
export function extractSummary(source: Source, room: number, follows: EarlierPost | null): string | undefined {
  const told = follows ? `${follows.title}\n${follows.lead}` : undefined;
  return openingsOf(source, told)
    .flatMap((opening) => passageFrom(opening, room, source, told) ?? [])
    .sort((a, b) => b.points - a.points)[0]?.text;
}

/** The sentences that need no other before them. */
function openingsOf(source: Source, told: string | undefined): Opening[] {
  const { language, headline } = source;
  const plain = (sentence: string) => plainOpening(sentence, source);
  const sentences = source.paragraphs.flat().slice(0, MAX_SENTENCES_READ).map(plain);
  const isHeadlineAgain = (sentence: string) => overlap(sentence, headline, language) === 1;
  const standsAlone = (sentence: string, earlier: string[], isFirst: boolean) => {
    const reading = readSentence(sentence, source);
    if (!reading.canOpen || hasStrayPronoun(sentence, source) || isHeadlineAgain(sentence)) return false;
    if (isFirst) return true;
    // An update is shown with the post that it follows, which says what "the fire" is.
    const isUnspecified = told === undefined && opensWithUnspecifiedNoun(sentence);
    return !reading.addsOn && !isUnspecified && !hasBareSurname(sentence, earlier, source);
  };

  const lead = sentences.findIndex((sentence) => readSentence(sentence, source).isUsable && !isHeadlineAgain(sentence));
  const inBody = (lead < 0 ? [] : sentences.slice(lead, lead + MAX_OPENING_SENTENCES)).flatMap((sentence, down) => {
    const earlier = sentences
      .slice(0, lead + down)
      .filter((other) => readSentence(other, source).isStory && !isHeadlineAgain(other));
    if (!standsAlone(sentence, earlier, earlier.length === 0)) return [];
    const asLead = readSentence(sentence, source).isReport ? PLACES.reportedLead : PLACES.lead;
    const place =
      down === 0 ? asLead : { ...PLACES.later, points: PLACES.later.points + down * POINTS.perSentenceDown };
    return { sentence, following: sentences.slice(lead + down + 1), place };
  });

  const [first, ...following] = wholeDescription(source.description.map(plain), sentences, source);
  const described =
    first && standsAlone(first, [], false) ? [{ sentence: first, following, place: PLACES.description }] : [];
  return [...inBody, ...described];
}

/** The description's sentences, with the full stop that a standfirst lacks. None if it was cut short or run together. */
function wholeDescription(description: string[], text: string[], { language }: Source): string[] {
  const [first, second] = description;
  if (!first || text.some((sentence) => sentence.length > first.length + 1 && sentence.startsWith(first))) return [];
  // Feeds join a standfirst to the lead with no stop between: "... after a vote The council has ...".
  const hasSeam =
    language === 'en' &&
    /\p{Ll}['’”]? (?:(?:A|An|The|As) (?:\p{Ll}|\p{Lu}{2})|\p{Lu}\p{Ll}+s (?:have|are) )/u.test(first);
  if (
    hasSeam ||
    text.some(
      (sentence) => sentence.length > CUT_DESCRIPTION_GRAPHEMES.from / 2 && first.indexOf(sentence.slice(0, -1)) > 0,
    )
  )
    return [];
  const lastWord = first.match(/[\p{L}\p{N}]+$/u)?.[0];
  if (second !== undefined || lastWord === undefined || isUnspaced(lastWord)) return description;
  const { from, to, max } = CUT_DESCRIPTION_GRAPHEMES;
  const length = graphemeCount(first);
  const isBrokenWord = language === 'en' && /^\p{Ll}/u.test(lastWord) && !isEnglishWord(fold(lastWord));
  const mayBeCut =
    (length >= from && length <= to) || length > max || isBrokenWord || isStopword(fold(lastWord), language);
  return mayBeCut ? [] : [`${first}.`];
}

function passageFrom(
  { sentence, following, place }: Opening,
  room: number,
  source: Source,
  told: string | undefined,
): { text: string; points: number } | undefined {
  const { language, headline } = source;
  const first = shortened(sentence, room, language);
  if (!first) return undefined;

  const [next] = following;
  const both = `${first}${isUnspaced(first.at(-2) ?? '') ? '' : ' '}${next}`;
  const takesNext =
    next !== undefined &&
    graphemeCount(sentence) < FULL_ENOUGH_GRAPHEMES &&
    graphemeCount(both) <= Math.min(room, MAX_PAIR_GRAPHEMES) &&
    readSentence(next, source).isUsable &&
    !hasStrayPronoun(both, source) &&
    overlap(headline, next, language) < ECHO_SHARE &&
    [first, headline, told ?? ''].every((said) => overlap(next, said, language) < RETELLING_SHARE);
  const text = takesNext ? both : first;
  if (ideasOf(text, language).size < MIN_IDEAS) return undefined;

  const wanted = ideasOf(headline, language);
  const shared = ideasIn(wanted, first, language).length;
  const relevance = wanted.size > 0 ? shared / wanted.size : 1;
  const news = told === undefined ? 0 : newsIn(first, told, source);
  if (news === undefined || shared < Math.min(MIN_SHARED_IDEAS, wanted.size)) return undefined;
  const needed = setsScene(sentence, following, source) ? FULL_RELEVANCE : place.minRelevance;
  if (Math.max(relevance, news) < needed) return undefined;
  const points =
    place.points +
    Math.min(relevance, FULL_RELEVANCE) +
    POINTS.news * news +
    (readSentence(sentence, source).isReport ? POINTS.report : 0) +
    POINTS.fullLength * Math.min(1, graphemeCount(text) / FULL_ENOUGH_GRAPHEMES) +
    (overlap(text, headline, language) >= ECHO_SHARE ? POINTS.echo : 0);
  return { text, points };
}

/** The share that a sentence has of what the headline adds to the earlier post. Undefined when it only recaps the post. */
function newsIn(sentence: string, told: string, { headline, language }: Source): number | undefined {
  const ideas = ideasOf(headline, language);
  const old = ideasIn(ideas, told, language);
  const fresh = new Set([...ideas].filter((idea) => !old.includes(idea)));
  const found = ideasIn(fresh, sentence, language);
  const hasNewFigure = found.some((idea) => /^=\d/.test(idea));
  const share = found.length / Math.max(fresh.size, 1);
  const retells = overlap(sentence, told, language) >= RETELLING_SHARE && !hasNewFigure && share < RETELLING_SHARE;
  return retells || (fresh.size > 0 && found.length === 0) ? undefined : share;
}
