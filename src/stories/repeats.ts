import { createContext } from './context.ts';
import type { Corpus, Reading } from './corpus.ts';
import { haveRivalFigures, haveRivalNames, haveSameLead, mayBeDevelopment, mayBeOtherEvent } from './differences.ts';
import { blend, COPY_SIMILARITY, type NewsText, similarity, type Vector } from './similarity.ts';
import { createTermIndex } from './term-index.ts';

export interface RepeatVerdict<P> {
  verdict: 'duplicate' | 'unsure' | 'new';
  /** The best guess, leaning to skip, for when no model can settle an `unsure`. */
  likelyRepeat: boolean;
  /** From 0 to 1, for the most similar post. */
  score: number;
  /** Most similar first. */
  shortlist: P[];
}

interface Match<P> {
  post: P;
  reading: Reading;
  /** Of the two texts alone. */
  wording: number;
  /** Of the two texts, each blended with its neighbours. */
  inContext: number;
}

const SHORTLIST_POSTS = 15;
/** Below the first score a story is new; from the second it is likely a repeat; from the third it may be certain. */
const UNSURE_SCORE = 0.25;
const LIKELY_SCORE = 0.55;
const DUPLICATE_SCORE = 0.8;
/** A story is dropped unasked only on its own words, never on its neighbours' alone. */
const DUPLICATE_WORDING = { withLead: 0.31, headlines: 0.55 };
/** A small corpus cannot tell a name that is often in the news from a rare one, so it takes up to this much more. */
const SMALL_CORPUS_WORDING = 0.35;
/** Texts this alike are a likely repeat whatever surrounds them. */
const LIKELY_WORDING = 0.5;
/** The posts at these ranks show how alike a busy subject's different stories are; part of that is discounted. */
const RUNNERS_UP = { from: 3, to: 10, discount: 0.5 };
/** Two bare headlines have few words to share, so their score is raised by up to this share. */
const HEADLINES_BONUS = 0.9;
/** How much the story's other reports count together, when the candidate counts 1. */
const OTHER_REPORTS_WEIGHT = 1;

/** The local repeat check. It indexes the history once; each call judges one candidate alone. */
export function createRepeatCheck<P extends NewsText & { id: string }>(
  history: P[],
  corpus: Corpus,
): (candidate: NewsText, otherReports?: NewsText[]) => RepeatVerdict<P> {
  const contextOf = createContext(corpus);
  const posts = createTermIndex<P>(history.length);
  for (const post of history) posts.add(post, corpus.read(post).vector);

  function storyOf(candidate: Reading, otherReports: NewsText[]): Vector {
    const weight = OTHER_REPORTS_WEIGHT / otherReports.length;
    const others = otherReports.map((report) => ({ vector: corpus.read(report).vector, weight }));
    return blend([{ vector: contextOf(candidate), weight: 1 }, ...others]);
  }

  function matchesOf(candidate: Reading, story: Vector): Match<P>[] {
    const matches = posts.nearest(story, SHORTLIST_POSTS).map(({ item: post }) => {
      const reading = corpus.read(post);
      const wording = similarity(candidate.vector, reading.vector);
      return { post, reading, wording, inContext: Math.max(wording, similarity(story, contextOf(reading))) };
    });
    return matches.sort((one, other) => other.inContext - one.inContext);
  }

  return (text, otherReports = []) => {
    const candidate = corpus.read(text);
    const matches = matchesOf(candidate, storyOf(candidate, otherReports));
    const discount = runnersUpDiscount(matches);
    const scored = matches.map((match) => {
      const bonus = areHeadlines(candidate, match.reading) ? HEADLINES_BONUS * corpus.trust : 0;
      const score = Math.min(1, Math.max(0, match.inContext - discount) * (1 + bonus));
      return { score, finding: judge(candidate, match, score, corpus.trust) };
    });
    const found = new Set(scored.map(({ finding }) => finding));
    return {
      verdict: found.has('same') ? 'duplicate' : found.has('likely') || found.has('possible') ? 'unsure' : 'new',
      likelyRepeat: found.has('same') || found.has('likely'),
      score: Math.max(0, ...scored.map(({ score }) => score)),
      shortlist: matches.map(({ post }) => post),
    };
  };
}

function runnersUpDiscount(matches: Match<unknown>[]): number {
  const { from, to, discount } = RUNNERS_UP;
  const total = matches.slice(from, to).reduce((sum, { inContext }) => sum + inContext, 0);
  return (discount * total) / (to - from);
}

function areHeadlines(one: Reading, other: Reading): boolean {
  return one.lead.length === 0 && other.lead.length === 0;
}

function judge(
  candidate: Reading,
  { reading: post, wording }: Match<unknown>,
  score: number,
  trust: number,
): 'same' | 'likely' | 'possible' | 'different' {
  if (haveSameLead(candidate, post) && !haveRivalNames(candidate, post)) return 'same';
  if (score < LIKELY_SCORE && wording < LIKELY_WORDING) return score < UNSURE_SCORE ? 'different' : 'possible';
  if (haveRivalNames(candidate, post)) {
    // A bare headline may just have left a name out. With a lead or its own figures, it is about something else.
    return areHeadlines(candidate, post) && !haveRivalFigures(candidate, post) ? 'likely' : 'possible';
  }
  const leastWording =
    DUPLICATE_WORDING[areHeadlines(candidate, post) ? 'headlines' : 'withLead'] + SMALL_CORPUS_WORDING * (1 - trust);
  const isCertain = wording >= COPY_SIMILARITY || (score >= DUPLICATE_SCORE && wording >= leastWording);
  return isCertain && !mayBeOtherEvent(candidate, post) && !mayBeDevelopment(candidate, post) ? 'same' : 'likely';
}
