import { sum, sumOf } from '../../runtime/sum.ts';
import { isEnglish } from '../../stories/judge.ts';
import { developmentsOf, type News, type Report, type TrackedReport } from '../../stories/news.ts';
import type { JudgedText } from '../../stories/report-signs.ts';
import type { Term } from '../../stories/vocabulary.ts';
import { findPhrases } from '../reading/word-lists.ts';
import { type Marks, marksOf } from './marks.ts';
import { createPhraseFinder } from './phrases.ts';

export interface BeatSettings {
  beat?: string | undefined;
  keywords: string[];
}

/**
 * How well a report fits the beat. From 1 on it is on the beat, and the higher, the more central. One that only `touches`
 * the beat is shown to a model, but the built-in editor does not post it. Below that it is left out.
 */
export const FIT = { on: 1, touches: 0.45 } as const;

/** So many points make a fit of 1. */
const POINTS_NEEDED = 2;
/** For the beat's own words, by where the first stands: in the headline, the summary's opening, or further on. */
const MARK_POINTS = { title: 2, opening: 1.2, later: 0.9 };
const OPENING_WORDS = 20;
const LEAD_CHARACTERS = 300;
/** For each different word of the beat's broad topic, in the headline or else the summary, and of its aspects. */
const WORD_POINTS = { topicInTitle: 1, topicInLead: 0.6, aspect: 0.2 };
/** A subject without its scope, or the scope without a subject, keeps this share of its points. */
const HALF_MATCH_SHARE = 0.35;
/**
 * The other reports have a say: its development's, and all that use its words. With few of them, a report that
 * mentions the beat gets the benefit of the doubt.
 */
const CONTEXT_POINTS = { peers: 1, words: 4, bestHeadlineWord: 1, smallCorpus: 1.5 };

export const OFF_BEAT_REASON =
  'off the beat: its headline and summary have too few of the words of SKYDESK_BEAT and SKYDESK_KEYWORDS';

export function hasBeat({ beat, keywords }: BeatSettings): boolean {
  return beat !== undefined || keywords.length > 0;
}

/** How well each listed report fits the beat, by its key. `isFromBeatFeed` settles it for a feed that is wholly on it. */
export function fitsOnBeat<R extends Report>(
  news: News<R>,
  { beat = '', keywords }: BeatSettings,
  isFromBeatFeed: (report: R) => boolean,
): Map<string, number> {
  const pointsOf = createOwnPoints(marksOf(beat, keywords));
  const developments = developmentsOf(news).map(({ reports }) =>
    reports.flatMap((tracked) => {
      const { report } = tracked;
      if (!report) return [];
      const own = pointsOf(report, tracked.judgement.headlineWords.length > 0);
      const points = isFromBeatFeed(report) ? Math.max(own, POINTS_NEEDED) : own;
      return { tracked, points, vote: Math.min(1, points / POINTS_NEEDED) };
    }),
  );
  const votesByTerm = new Map<Term, number>();
  for (const { tracked, vote } of developments.flat()) {
    if (vote === 0) continue;
    for (const term of tracked.reading.vector.terms) votesByTerm.set(term, (votesByTerm.get(term) ?? 0) + vote);
  }

  const fits = new Map<string, number>();
  for (const reports of developments) {
    const votes = sumOf(reports, ({ vote }) => vote);
    for (const { tracked, points, vote } of reports) {
      const shareOnBeat = (term: Term) => ((votesByTerm.get(term) ?? 0) - vote) / (term.texts + 1);
      const total = sum([
        points,
        CONTEXT_POINTS.peers * ((votes - vote) / (reports.length - 0.5)),
        pointsForWords(tracked, shareOnBeat),
        CONTEXT_POINTS.smallCorpus * (1 - news.corpus.trust) * Number(points >= MARK_POINTS.later),
      ]);
      fits.set(tracked.key, total / POINTS_NEEDED);
    }
  }
  return fits;
}

/** Whether a report's own words come near the beat, before any other report has had its say. */
export function touchesBeat(report: JudgedText, { beat = '', keywords }: BeatSettings): boolean {
  return createOwnPoints(marksOf(beat, keywords))(report, isEnglish(report)) / POINTS_NEEDED >= FIT.touches;
}

/** A name that the beat's reports keep using, such as a product's, marks the beat without anyone listing it. */
function pointsForWords({ reading: { vector, title } }: TrackedReport, shareOnBeat: (term: Term) => number): number {
  const mean = sum(vector.terms.map((term, at) => (vector.weights[at] ?? 0) ** 2 * shareOnBeat(term)));
  const best = Math.max(0, ...title.map(({ term }) => shareOnBeat(term)));
  return CONTEXT_POINTS.words * mean + CONTEXT_POINTS.bestHeadlineWord * best;
}

/** Gives a function from a report to the points that its own words and its feed's topic earn. */
function createOwnPoints(marks: Marks): (report: JudgedText, inEnglish: boolean) => number {
  const find = createPhraseFinder([...marks.keywords, ...marks.subjects, ...marks.scope, ...marks.aspects]);

  return ({ title, lead: wholeLead, topic }, inEnglish) => {
    const lead = wholeLead.slice(0, LEAD_CHARACTERS);
    const [inTitle, inLead] = [find(title, inEnglish), find(lead, inEnglish)];
    const pointsFor = (phrases: string[]) => {
      if (phrases.some((phrase) => inTitle.has(phrase))) return MARK_POINTS.title;
      const first = Math.min(...phrases.flatMap((phrase) => inLead.get(phrase) ?? []));
      return first < OPENING_WORDS ? MARK_POINTS.opening : Number.isFinite(first) ? MARK_POINTS.later : 0;
    };
    const themes = [title, lead].map((text) => listedIn(text, 'themes', marks.themes));
    // A word earns points once, though it may be on several lists.
    const isCounted = (word: string) =>
      themes.flat().includes(word) || marks.subjects.some((subject) => find(word, inEnglish).has(subject));
    const [topicInTitle = 0, topicAnywhere = 0] = [title, `${title} ${lead}`].map(
      (text) => listedIn(text, 'topics', marks.topics).filter((word) => !isCounted(word)).length,
    );
    const subject = sum([
      Math.max(
        pointsFor(marks.subjects),
        themes[0]?.length || marks.topics.includes(topic ?? '') ? MARK_POINTS.title : 0,
        themes[1]?.length ? MARK_POINTS.later : 0,
      ),
      WORD_POINTS.topicInTitle * topicInTitle,
      WORD_POINTS.topicInLead * (topicAnywhere - topicInTitle),
    ]);
    const aspects = marks.aspects.filter((aspect) => inTitle.has(aspect) || inLead.has(aspect));
    const bySentence = marks.scope.length > 0 ? withinScope(subject, pointsFor(marks.scope)) : subject;
    return Math.max(pointsFor(marks.keywords), bySentence) + WORD_POINTS.aspect * aspects.length;
  };
}

function withinScope(subject: number, scope: number): number {
  return (subject + scope) * (subject > 0 && scope > 0 ? 1 : HALF_MATCH_SHARE);
}

/** The different words of a text that a shipped list has under any of these keys. */
function listedIn(text: string, list: string, keys: string[]): string[] {
  if (keys.length === 0) return [];
  const found = findPhrases(list, text, keys);
  return [...new Set(keys.flatMap((key) => found.get(key) ?? []))];
}
