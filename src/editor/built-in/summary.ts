import { graphemeCount } from '../../text/length.ts';
import type { EarlierPost } from '../editor.ts';
import type { Source } from '../reading/source.ts';
import { hasSign, wordTable } from '../reading/word-lists.ts';
import { isUnspaced, wordsOf } from '../reading/words.ts';
import { ideasIn, ideasOf, isBackground, looksBack, overlap, setsScene } from './relevance.ts';
import { standfirstOf } from './standfirst.ts';
import {
  hasBareSurname,
  hasStrayPronoun,
  isPictureCredit,
  opensWithUnspecifiedNoun,
  readSentence,
} from './standing-alone.ts';
import { plainOpening, shortened } from './trimming.ts';

/** Captions, bylines and notices may come first, but not more than this. */
const MAX_SENTENCES_READ = 30;
/** Further below the lead, sentences take the story as known. */
const MAX_OPENING_SENTENCES = 6;
/** A summary below the first length also takes the next sentence, if the two stay within the second length. */
const FULL_ENOUGH_GRAPHEMES = 130;
const MAX_PASSAGE_GRAPHEMES = 260;
/** With fewer ideas, a passage is a teaser that says less than the headline. */
const MIN_IDEAS = 6;
/** So is a shorter English passage that has no mark of a report, no name and no figure. */
const MIN_VAGUE_GRAPHEMES = 100;
/** Where no list can tell a fragment from a sentence, a shorter passage is not worth the risk. */
const MIN_WORDS_WITHOUT_LISTS = 12;
/** After so many sentences that could not be posted, the first that can is no longer the lead. */
const MAX_SENTENCES_ABOVE_LEAD = 2;
/** With this share of its ideas in the headline, a summary only repeats the card. */
const ECHO_SHARE = 0.8;
/** With this share of its ideas in the lead, the headline or an earlier post, a sentence tells that again. */
const RETELLING_SHARE = 0.6;
/** With this share of the headline's ideas, a sentence tells its story, however it is worded and whatever follows. */
const FULL_RELEVANCE = 0.7;
/** A lead with so many of the standfirst's ideas tells the story, though the headline puts it in other words. */
const MIN_IDEAS_OF_STANDFIRST = { count: 4, share: 0.4 };
/** Points, where having every idea of the headline is worth one. */
const POINTS = { perSentenceDown: -0.05, report: 0.15, fullLength: 0.3, echo: -0.4, news: 1 };
/**
 * What each place is worth, and how many of the headline's ideas a sentence there must have, as a share and as a count.
 * Scene-setting and anecdotes have few of them, in any language, and one may be chance.
 */
const PLACES = {
  /** A lead that says who reports or claims something. */
  attributedLead: { points: 0.45, minRelevance: 0.1, minShared: 1 },
  /** A lead with another mark of a report, such as its day. */
  reportedLead: { points: 0.45, minRelevance: 0.15, minShared: 2 },
  /** A lead with no mark of a report may only set a scene, so it is worth little more than the standfirst. */
  lead: { points: 0.3, minRelevance: 0.3, minShared: 2 },
  /** An editor wrote it to sum up the story, and to differ from the headline. */
  standfirst: { points: 0.2, minRelevance: 0.15, minShared: 2 },
  /** A report straight after the lead, which is the real lead when the text starts with its standfirst. */
  secondReport: { points: -0.1, minRelevance: 0.3, minShared: 2 },
  /** A lead that is the headline again, and is of use only with the sentence after it. */
  echo: { points: -0.3, minRelevance: 0.45, minShared: 2 },
  later: { points: -0.35, minRelevance: 0.45, minShared: 2 },
};

interface Opening {
  sentence: string;
  /** The sentences after it, in order. */
  following: string[];
  place: keyof typeof PLACES;
  /** How many sentences below the lead it is. */
  down: number;
  /** Whether the standfirst shows that it tells the story. */
  isVouchedFor?: boolean;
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
  const sentences = source.paragraphs
    .flat()
    .slice(0, MAX_SENTENCES_READ)
    .map((sentence) => plainOpening(sentence, source));
  const standfirst = standfirstOf(source, sentences);
  const isEcho = (sentence: string) => overlap(sentence, headline, language) === 1;
  const canOpen = (sentence: string) => readSentence(sentence, source).canOpen && !hasStrayPronoun(sentence, source);
  // An update is shown with the post that it follows, which says what "the fire" is.
  const leansOn = (earlier: string[], sentence: string) =>
    readSentence(sentence, source).needsEarlier ||
    (told === undefined && opensWithUnspecifiedNoun(sentence)) ||
    hasBareSurname(sentence, earlier, source);
  const isCaption = (at: number) =>
    sentences[at] !== standfirst[0] && isPictureCredit(sentences[at + 1] ?? '', language);

  const lead = sentences.findIndex(
    (sentence, at) => readSentence(sentence, source).canBeLead && !isEcho(sentence) && !isCaption(at),
  );
  const inBody = sentences.slice(0, lead < 0 ? 0 : lead + MAX_OPENING_SENTENCES).flatMap((sentence, at): Opening[] => {
    if ((at < lead && !isEcho(sentence)) || isCaption(at) || !canOpen(sentence)) return [];
    const earlier = sentences
      .slice(0, at)
      .filter((other, index) => readSentence(other, source).isStory && !isEcho(other) && !isCaption(index));
    if (earlier.length > 0 && leansOn(earlier, sentence)) return [];
    const down = Math.max(0, at - lead, earlier.length - MAX_SENTENCES_ABOVE_LEAD);
    const place = isEcho(sentence) ? 'echo' : placeOf(sentence, down, source);
    const isVouchedFor = down === 0 && retells(standfirst, sentence, source);
    return place ? [{ sentence, following: sentences.slice(at + 1), place, down, isVouchedFor }] : [];
  });

  const [first, ...following] = standfirst;
  if (!first || !canOpen(first) || leansOn([], first)) return inBody;
  // Many sites fill the description with the text's first words, and those have been judged where they stand.
  if (first === sentences[lead]) return inBody;
  return [...inBody, { sentence: first, following, place: isEcho(first) ? 'echo' : 'standfirst', down: 0 }];
}

function placeOf(sentence: string, down: number, source: Source): Opening['place'] | undefined {
  const { language } = source;
  const { isReport } = readSentence(sentence, source);
  if (down === 0) {
    if (!isReport) return 'lead';
    return hasSign('attribution', sentence, language) && !setsScene(sentence, [], source)
      ? 'attributedLead'
      : 'reportedLead';
  }
  if (!hasWordLists(language)) return undefined;
  if (isReport && down === 1) return 'secondReport';
  // Only in English are "the man" and "him" looked for, so elsewhere a later sentence must at least read as a report.
  return isReport || language === 'en' ? 'later' : undefined;
}

/** Without a list of a language's pronouns, nothing shows that a sentence leans on another. */
function hasWordLists(language: string): boolean {
  return wordTable('sentences').has(`${language === 'nb' ? 'no' : language} pronoun`);
}

/** Whether a sentence has what the standfirst adds to the headline, without being the standfirst itself. */
function retells(standfirst: string[], sentence: string, { headline, language }: Source): boolean {
  const ideas = ideasOf(standfirst.join(' '), language);
  for (const idea of ideasIn(ideas, headline, language)) ideas.delete(idea);
  const { count, share } = MIN_IDEAS_OF_STANDFIRST;
  return (
    overlap(sentence, standfirst.join(' '), language) < ECHO_SHARE &&
    ideasIn(ideas, sentence, language).length >= Math.max(count, ideas.size * share)
  );
}

function passageFrom(
  opening: Opening,
  room: number,
  source: Source,
  told: string | undefined,
): { text: string; points: number } | undefined {
  const { language, headline } = source;
  const { sentence, following, place, down, isVouchedFor } = opening;
  const first = shortened(sentence, room, language);
  if (!first) return undefined;
  const taken = followersOf(first, opening, room, source, told);
  const text = joined([first, ...taken]);
  const { isReport } = readSentence(sentence, source);
  const isVague =
    language === 'en' && !isReport && graphemeCount(text) < MIN_VAGUE_GRAPHEMES && !/\d| \p{Lu}/u.test(text);
  if (!hasWordLists(language) && wordsOf(text).length < MIN_WORDS_WITHOUT_LISTS) return undefined;
  if (isVague || ideasOf(text, language).size < MIN_IDEAS || (place === 'echo' && taken.length === 0)) return undefined;

  const wanted = ideasOf(headline, language);
  // A standfirst is written to be read whole, so its second sentence may be the one that tells the news.
  const [judged, unread] = place === 'standfirst' ? [text, following.slice(taken.length)] : [first, following];
  const shared = ideasIn(wanted, judged, language).length;
  const relevance = wanted.size > 0 ? shared / wanted.size : 1;
  const news = told === undefined ? 0 : newsIn(first, told, source);
  if (news === undefined) return undefined;

  const { points: forPlace, minRelevance, minShared } = PLACES[place];
  const isScene = !hasSign('report', sentence, language) && setsScene(judged, unread, source);
  const isAside =
    down > 0 || place === 'standfirst' ? isBackground(judged, source) : !isReport && looksBack(judged, source);
  const needed = isScene || isAside ? FULL_RELEVANCE : minRelevance;
  const tellsStory = shared >= Math.min(minShared, wanted.size) && Math.max(relevance, news) >= needed;
  if (!tellsStory && !(isVouchedFor && shared > 0)) return undefined;
  const points =
    forPlace +
    POINTS.perSentenceDown * down +
    Math.min(relevance, FULL_RELEVANCE) +
    POINTS.news * news +
    (isReport ? POINTS.report : 0) +
    POINTS.fullLength * Math.min(1, graphemeCount(text) / FULL_ENOUGH_GRAPHEMES) +
    (overlap(text, headline, language) >= ECHO_SHARE ? POINTS.echo : 0);
  return { text, points };
}

/** The sentences that go with a short first one, if they fit and add something: the next, or the rest of a standfirst. */
function followersOf(
  first: string,
  { sentence, following, place }: Opening,
  room: number,
  source: Source,
  told: string | undefined,
): string[] {
  const { language, headline } = source;
  if (graphemeCount(sentence) >= FULL_ENOUGH_GRAPHEMES) return [];
  const offered = place === 'standfirst' ? following : following.slice(0, hasWordLists(language) ? 1 : 0);
  const end = offered.findIndex((next, at) => {
    const text = joined([first, ...offered.slice(0, at + 1)]);
    return (
      graphemeCount(text) > Math.min(room, MAX_PASSAGE_GRAPHEMES) ||
      !readSentence(next, source).canFollow ||
      hasStrayPronoun(text, source) ||
      (place !== 'standfirst' && !carriesOn(next, first, source)) ||
      overlap(headline, next, language) >= ECHO_SHARE ||
      [first, headline, told ?? ''].some((said) => overlap(next, said, language) >= RETELLING_SHARE)
    );
  });
  return end < 0 ? offered : offered.slice(0, end);
}

/** Whether a second sentence goes on with the news, where a feature's would turn to a scene. */
function carriesOn(next: string, first: string, source: Source): boolean {
  const { language, headline, description } = source;
  return (
    readSentence(next, source).isReport ||
    hasSign('turn', next, language) ||
    /\d/.test(next) ||
    overlap(next, `${headline}\n${first}`, language) > 0 ||
    overlap(next, description.join(' '), language) >= RETELLING_SHARE
  );
}

function joined(sentences: string[]): string {
  return sentences.join(isUnspaced(sentences[0]?.at(-2) ?? '') ? '' : ' ');
}

/** How much of the headline's news since the earlier post a sentence has, as a share. Undefined if it only recaps. */
function newsIn(sentence: string, told: string, { headline, language }: Source): number | undefined {
  const ideas = ideasOf(headline, language);
  const old = ideasIn(ideas, told, language);
  const fresh = new Set([...ideas].filter((idea) => !old.includes(idea)));
  const found = ideasIn(fresh, sentence, language);
  const hasNewFigure = found.some((idea) => /^=\d/.test(idea));
  const share = found.length / Math.max(fresh.size, 1);
  const isRecap = overlap(sentence, told, language) >= RETELLING_SHARE && !hasNewFigure && share < RETELLING_SHARE;
  return isRecap || (fresh.size > 0 && found.length === 0) ? undefined : share;
}
