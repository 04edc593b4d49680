import { type Chances, predict } from '../learned/network.ts';
import { type RelationKind, shippedWeights } from '../learned/weights.ts';
import { POST_STATUSES, type PostStatus } from '../store/tables.ts';
import { fillOneTemplate, hasNewFigure, haveRivalNames, isCopy, mayBeOtherEvent, shareAFigure } from './differences.ts';
import { createPostSearch, type NearPost } from './nearest-posts.ts';
import { followNews, type News, type PostText, type Report } from './news.ts';
import type { Telling } from './relation.ts';
import { type NewsText, similarity } from './similarity.ts';
import type { Keyed } from './tracking.ts';
import { countNewTurns } from './turns.ts';

// The only place that decides whether followers have been told a development.
// Tier 1 is local and judges every report. Tier 2 is the editor, who is asked only when tier 1 is unsure.

/**
 * A post `tells` its development if followers saw it, are about to, or the operator refused it. One that Bluesky
 * refused tells nothing, but would be refused again, so its own link stays closed.
 */
const STATUSES: Record<PostStatus, { tells: boolean; closesLink: boolean }> = {
  posted: { tells: true, closesLink: true },
  queued: { tells: true, closesLink: true },
  awaiting: { tells: true, closesLink: true },
  rejected: { tells: true, closesLink: true },
  retracted: { tells: true, closesLink: true },
  failed: { tells: false, closesLink: true },
  expired: { tells: false, closesLink: false },
  dropped: { tells: false, closesLink: false },
};

export const TELLING_STATUSES: PostStatus[] = POST_STATUSES.filter((status) => STATUSES[status].tells);
export const LINK_CLOSING_STATUSES: PostStatus[] = POST_STATUSES.filter((status) => STATUSES[status].closesLink);

/** `same`: the post told this development. `update`: the post told an earlier one of the same story. */
export type Relation =
  { kind: 'different'; reason: string } | { kind: 'same' | 'update'; postId: string; reason: string };

/** What tier 1 makes of one report. */
export interface Verdict<P> {
  certainty: 'duplicate' | 'unsure' | 'new';
  /** That some post has told the report's development. */
  toldChance: number;
  /** It stands unless tier 1 is unsure and a model can be asked. */
  guess: Relation;
  /** The posts to compare the report with, the likeliest match first. */
  nearest: P[];
}

export type ToldCheck<P> = (report: Keyed) => Verdict<P>;

type Judged<P> = NearPost<P> & Chances<RelationKind>;

const JUDGED_POSTS = 3;
const LEAST_JUDGED_LIKENESS = 0.08;
/**
 * From these chances on, a report repeats a post that it has this `likeness` to, or does not. A bare headline gives
 * the network little to go by, so there the likeness nearly decides alone.
 */
const REPEAT = { likeness: 0.62, usual: 0.25, bareHeadline: 0.01, unlike: 0.98 };
/**
 * A headline with a new turn of events takes a higher chance, which rises to near certainty in a corpus too small to
 * trust. It rises less far when the report gives a figure that the post gave, as retellings do.
 */
const REPEAT_WITH_NEW_TURN = { chance: 0.45, withSameFigure: 0.8 };
/** What each post on a story, after its first, leaves of the chance that a further report is untold. */
const UNTOLD_PER_FURTHER_POST = 0.7;
/** From here on, no editor is asked. A small corpus cannot tell a rare name from a common one, so it takes more. */
const SURE_REPEAT = { chance: 0.85, likeness: 0.75, wording: 0.23, moreInSmallCorpus: 0.5 };
/** From either of these on, an editor is asked. */
const UNSURE = { relatedChance: 0.2, likeness: 0.25 };
/** An untold report is an update when a post is at least this likely to be on its story. */
const UPDATE_CHANCE = 0.45;
/** A toll is news at this many times the one that followers were told, and this many more, in a story this likely. */
const TOLL_UPDATE = { times: 2, more: 15, relatedChance: 0.2 };

/** The network judges only the few posts that a report is most like. */
export function worthJudging<P>(nearest: NearPost<P>[]): NearPost<P>[] {
  return nearest.slice(0, JUDGED_POSTS).filter(({ likeness }) => likeness >= LEAST_JUDGED_LIKENESS);
}

/** Tier 1. It indexes the posts once, and each call judges one report. */
export function createToldCheck<P extends PostText>(news: News<Report, P>): ToldCheck<P> {
  const nearestPosts = createPostSearch(news);
  return (report) => {
    const nearest = nearestPosts(report);
    const byNetwork = worthJudging(nearest).map((near) => ({
      ...near,
      ...predict(shippedWeights().told, near.signs()),
    }));
    const judged = withTollRule(
      report,
      byNetwork.map((near) => withWordingRules(report, near, news.corpus.trust)),
      nearest,
    );
    const [repeated] = judged
      .filter((near) => isRepeat(report, near, news.corpus.trust))
      .sort((one, other) => other.same - one.same);
    const [related] = judged.toSorted((one, other) => one.different - other.different);
    const isSure = repeated !== undefined && isSureRepeat(report, repeated, news.corpus.trust);
    const isUnsure = judged.some(
      ({ different, likeness }) => 1 - different >= UNSURE.relatedChance || likeness >= UNSURE.likeness,
    );
    const best = repeated ?? related;
    return {
      certainty: isSure ? 'duplicate' : isUnsure ? 'unsure' : 'new',
      toldChance: 1 - judged.reduce((untold, { same }) => untold * (1 - same), chanceToAdd(report, nearest)),
      guess: guessOf(best, repeated !== undefined),
      nearest: [...new Set([...(best ? [best] : []), ...nearest].map(({ post }) => post))],
    };
  };
}

/**
 * The network judges one post at a time. But the more posts a story has had, the likelier it is that between them they
 * have told what a further report says, unless that has a new turn of events or a new toll.
 */
function chanceToAdd(report: Telling, nearest: NearPost<unknown>[]): number {
  const posts = nearest.filter(({ isOnStory }) => isOnStory);
  const hasTurn =
    countNewTurns(
      report.reading,
      posts.map(({ telling }) => telling().reading),
    ) > 0;
  return hasTurn || hasNewToll(report, posts) ? 1 : UNTOLD_PER_FURTHER_POST ** Math.max(0, posts.length - 1);
}

/** The first word of deaths, or a toll far above any that followers have seen. */
function hasNewToll({ judgement: { headlineToll: toll } }: Telling, posts: NearPost<unknown>[]): boolean {
  const seen = posts.flatMap((post) => post.seen());
  const hasFigure = ({ reading }: Telling) => reading.vector.terms.some(({ stem }) => stem === String(toll));
  if (toll === 0 || seen.some(hasFigure)) return false;
  if (!seen.some(({ judgement }) => judgement.mentionsDeath)) return true;
  const toldToll = Math.max(...seen.map(({ judgement }) => judgement.toll));
  return toll >= Math.max(TOLL_UPDATE.times * toldToll, toldToll + TOLL_UPDATE.more);
}

function isRepeat(
  { reading }: Telling,
  { same, different, likeness, telling }: Judged<unknown>,
  trust: number,
): boolean {
  const post = telling().reading;
  if (likeness < REPEAT.likeness) return same >= REPEAT.unlike;
  if (different > same && reading.lead.length > 0 && haveRivalNames(reading, post)) return false;
  if (countNewTurns(reading, [post]) > 0) {
    const allowance = (1 - REPEAT_WITH_NEW_TURN.chance) * trust ** 2;
    return (
      same >=
      (shareAFigure(reading, post) ? Math.min(REPEAT_WITH_NEW_TURN.withSameFigure, 1 - allowance) : 1 - allowance)
    );
  }
  return same >= (reading.lead.length > 0 ? REPEAT.usual : REPEAT.bareHeadline);
}

/**
 * Tier 1 outside a cycle. The texts are taken for what different outlets report at `now`, and the function that is
 * returned judges the one at a given index.
 */
export function judgeTexts<P extends PostText>(
  texts: NewsText[],
  posts: P[],
  now: number,
): (index: number) => Verdict<P> {
  const reports = texts.map(({ title, lead }, at) => ({
    title,
    lead,
    key: `${at}`,
    outlet: `${at}`,
    url: '',
    topic: null,
    datedAt: now,
  }));
  const news = followNews({ reports, posts, now });
  const check = createToldCheck(news);
  return (index) => {
    const report = reports[index];
    if (!report) throw new RangeError(`There is no text number ${index}.`);
    return check({ ...news.read(report, now), key: report.key, outlet: report.outlet });
  };
}

/** What the texts themselves show, where labelled days hold too few cases for the network to have learned it. */
function withWordingRules<P>({ reading }: Telling, near: Judged<P>, trust: number): Judged<P> {
  const post = near.telling().reading;
  if (fillOneTemplate(reading, post)) return { ...near, same: 0, update: 0, different: 1 };
  if (countNewTurns(reading, [post]) > 0) return near;
  if (isCopy(reading, post)) return { ...near, same: 1, update: 0, different: 0 };
  // With few other reports to go by, the network takes lateness alone for a sign of an update. Slow outlets are late too.
  return { ...near, same: near.same + near.update * (1 - trust), update: near.update * trust };
}

/** A report is dropped unasked only on its own words, never on what its neighbours say. */
function isSureRepeat({ reading }: Telling, { same, likeness, telling }: Judged<unknown>, trust: number): boolean {
  const post = telling().reading;
  const leastWording = SURE_REPEAT.wording + SURE_REPEAT.moreInSmallCorpus * (1 - trust);
  const isAlike = likeness >= SURE_REPEAT.likeness && similarity(reading.vector, post.vector) >= leastWording;
  const mayDiffer = mayBeOtherEvent(reading, post) || hasNewFigure(reading, post) || countNewTurns(reading, [post]) > 0;
  return same === 1 || (same >= SURE_REPEAT.chance && isAlike && !mayDiffer);
}

/** A new death toll is news, however like the earlier report it reads. */
function withTollRule<P>(report: Telling, judged: Judged<P>[], nearest: NearPost<P>[]): Judged<P>[] {
  const related = judged.filter(({ different }) => 1 - different >= TOLL_UPDATE.relatedChance);
  if (!hasNewToll(report, [...related, ...nearest.filter(({ isOnStory }) => isOnStory)])) return judged;
  return judged.map((near) => (related.includes(near) ? { ...near, same: 0, update: near.same + near.update } : near));
}

function guessOf(best: Judged<PostText> | undefined, isTold: boolean): Relation {
  if (best && isTold) {
    return {
      kind: 'same',
      postId: best.post.id,
      reason: `It reads as the news of the earlier post "${best.post.title}".`,
    };
  }
  if (best && 1 - best.different >= UPDATE_CHANCE) {
    return { kind: 'update', postId: best.post.id, reason: `It reads as a new turn after "${best.post.title}".` };
  }
  return { kind: 'different', reason: 'It is unlike every earlier post.' };
}

/**
 * The verdict on a report once its page has been read. An update's page recounts the earlier news at length, so the
 * page overrules the feed's summary only when it is surely a repeat, or when the feed gave no summary.
 */
export function verdictWithPage<P>(byFeed: Verdict<P>, byPage: Verdict<P>, hasSummary: boolean): Verdict<P> {
  if (!hasSummary || (byPage.certainty === 'duplicate' && byFeed.guess.kind !== 'update')) return byPage;
  const isDoubted = byFeed.certainty === 'new' && byPage.certainty !== 'new';
  return isDoubted ? { ...byFeed, certainty: 'unsure', nearest: byPage.nearest } : byFeed;
}

/** Tier 2's question. */
export interface Comparison<P> {
  article: NewsText;
  /** The likeliest match first. */
  earlier: P[];
  /** Tier 1's guess, which stands when no model can answer. */
  guess: Relation;
  /** Whether that guess is `same`. */
  likelyRepeat: boolean;
}

/** Both tiers: tier 1's verdict stands when it is sure, and otherwise the editor compares the article with the posts. */
export async function decideTold<P, Answer extends { value: Relation }>(
  article: NewsText,
  { certainty, guess, nearest: earlier }: Verdict<P>,
  editor: { compare(question: Comparison<P>): Promise<Answer> },
): Promise<{ relation: Relation; tier2?: { question: Comparison<P>; answer: Answer } }> {
  if (certainty !== 'unsure') return { relation: guess };
  const question = { article, earlier, guess, likelyRepeat: guess.kind === 'same' };
  const answer = await editor.compare(question);
  return { relation: answer.value, tier2: { question, answer } };
}
