import { type Chances, type Network, predict } from '../learned/network.ts';
import { type RelationKind, shippedWeights } from '../learned/weights.ts';
import { POST_STATUSES, type PostStatus } from '../store/tables.ts';
import { haveRivalFigures, haveRivalNames, haveSameLead, shareAName } from './differences.ts';
import { createPostSearch, type NearPost } from './nearest-posts.ts';
import { followNews, type News, type PostText, type Report } from './news.ts';
import type { Telling } from './relation.ts';
import { COPY_SIMILARITY, type NewsText, similarity } from './similarity.ts';
import type { Keyed } from './tracking.ts';

// The only place that decides whether followers have been told a development.
// Tier 1 is local and judges every report. Tier 2 is the editor, who is asked only when tier 1 is unsure.

/**
 * A post `tells` its development if followers saw it, are about to, or the operator refused it. One that Bluesky
 * refused tells nothing, but would be refused again, so its own link stays closed.
 */
const STATUSES: Record<PostStatus, { tells: boolean; closesLink: boolean; fate: string }> = {
  posted: { tells: true, closesLink: true, fate: 'was already posted' },
  queued: { tells: true, closesLink: true, fate: 'is already in the outbox' },
  awaiting: { tells: true, closesLink: true, fate: 'already awaits approval' },
  rejected: { tells: true, closesLink: true, fate: 'was drafted and rejected' },
  retracted: { tells: true, closesLink: true, fate: 'was posted and retracted' },
  failed: { tells: false, closesLink: true, fate: 'was refused by Bluesky' },
  expired: { tells: false, closesLink: false, fate: 'was drafted and never approved' },
  dropped: { tells: false, closesLink: false, fate: 'was dropped' },
};

export const TELLING_STATUSES: PostStatus[] = POST_STATUSES.filter((status) => STATUSES[status].tells);
export const LINK_CLOSING_STATUSES: PostStatus[] = POST_STATUSES.filter((status) => STATUSES[status].closesLink);

export function repeatReason(
  post: { status: PostStatus; title: string },
  what: 'this link' | 'the same story',
): string {
  return `duplicate: ${what} ${STATUSES[post.status].fate}${post.title ? ` (“${post.title}”)` : ''}`;
}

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
 * A report is a repeat at the first chance of having been told, or at a lower one if it also reads like the post.
 * A bare headline gives the network little to know a retelling by, so there the likeness counts for more.
 */
const REPEAT = { chance: 0.98, likeness: 0.62, chanceIfAlike: 0.35, chanceIfAlikeHeadline: 0.05 };
/** From here on, no editor is asked. */
const SURE_REPEAT = { chance: 0.95, likeness: 0.8 };
/** From either of these on, an editor is asked. */
const UNSURE = { relatedChance: 0.1, likeness: 0.25 };
/** An untold report is an update when a post is at least this likely to be on its story. */
const UPDATE_CHANCE = 0.45;
/** Headlines this alike, with no name in common, are one pattern filled in twice. */
const TEMPLATE_SIMILARITY = 0.5;
/** A toll is news at this many times the one that followers were told, and this many more, in a story this likely. */
const TOLL_UPDATE = { times: 2, more: 15, relatedChance: 0.2 };

/** The network judges only the few posts that a report is most like. */
export function worthJudging<P>(nearest: NearPost<P>[]): NearPost<P>[] {
  return nearest.slice(0, JUDGED_POSTS).filter(({ likeness }) => likeness >= LEAST_JUDGED_LIKENESS);
}

/** Tier 1. It indexes the posts once, and each call judges one report. */
export function createToldCheck<P extends PostText>(
  news: News<Report, P>,
  network: Network<RelationKind>,
): ToldCheck<P> {
  const nearestPosts = createPostSearch(news);
  return (report) => {
    const nearest = nearestPosts(report);
    const byNetwork = worthJudging(nearest).map((near) => ({ ...near, ...predict(network, near.signs()) }));
    const judged = withTollRule(
      report,
      byNetwork.map((near) => withWordingRules(report, near)),
    );
    const toldChance = 1 - judged.reduce((untold, { same }) => untold * (1 - same), 1);
    const likeness = nearest[0]?.likeness ?? 0;
    const chanceIfAlike = report.reading.lead.length > 0 ? REPEAT.chanceIfAlike : REPEAT.chanceIfAlikeHeadline;
    const isTold = toldChance >= (likeness >= REPEAT.likeness ? chanceIfAlike : REPEAT.chance);
    const isSure = toldChance === 1 || (toldChance >= SURE_REPEAT.chance && likeness >= SURE_REPEAT.likeness);
    const [best] = judged.toSorted((one, other) => (isTold ? other.same - one.same : one.different - other.different));
    const mayBeRelated =
      likeness >= UNSURE.likeness || judged.some(({ different }) => 1 - different >= UNSURE.relatedChance);
    return {
      certainty: isSure ? 'duplicate' : mayBeRelated ? 'unsure' : 'new',
      toldChance,
      guess: guessOf(best, isTold),
      nearest: [...new Set([...(best ? [best] : []), ...nearest].map(({ post }) => post))],
    };
  };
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
  const weights = shippedWeights();
  const reports = texts.map(({ title, lead }, at) => ({
    title,
    lead,
    key: `${at}`,
    outlet: `${at}`,
    url: '',
    topic: null,
    datedAt: now,
  }));
  const news = followNews({ reports, posts, now, weights });
  const check = createToldCheck(news, weights.told);
  return (index) => {
    const report = reports[index];
    if (!report) throw new RangeError(`There is no text number ${index}.`);
    return check({ ...news.read(report, now), key: report.key, outlet: report.outlet });
  };
}

/** Two cases that labelled days hold too few of: a copy of the post, and its headline with other names filled in. */
function withWordingRules<P>({ reading }: Telling, near: Judged<P>): Judged<P> {
  const post = near.telling().reading;
  const wording = similarity(reading.vector, post.vector);
  if (haveRivalNames(reading, post)) {
    // A bare headline may just have left a name out. With a lead or its own figures, it is about something else.
    const hasDetail = reading.lead.length + post.lead.length > 0 || haveRivalFigures(reading, post);
    const isOtherEvent = hasDetail && wording >= TEMPLATE_SIMILARITY && !shareAName(reading, post);
    return isOtherEvent ? { ...near, same: 0, update: 0, different: 1 } : near;
  }
  const isCopy = haveSameLead(reading, post) || wording >= COPY_SIMILARITY;
  return isCopy ? { ...near, same: 1, update: 0, different: 0 } : near;
}

/** A death toll far above any that followers have been given is news, however like the earlier report it reads. */
function withTollRule<P>({ judgement: { headlineToll: toll } }: Telling, judged: Judged<P>[]): Judged<P>[] {
  const related = judged.filter(({ different }) => 1 - different >= TOLL_UPDATE.relatedChance);
  const toldToll = Math.max(0, ...related.map((near) => near.telling().judgement.toll));
  if (toll < Math.max(TOLL_UPDATE.times * toldToll, toldToll + TOLL_UPDATE.more)) return judged;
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
