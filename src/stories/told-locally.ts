import { type Chances, logOdds, predict, type Signs } from '../learned/network.ts';
import { type RelationKind, shippedWeights, type Weights } from '../learned/weights.ts';
import { HOUR_MS } from '../runtime/clock.ts';
import { sumOf } from '../runtime/sum.ts';
import {
  fillOneTemplate,
  hasNewFigure,
  haveRivalNames,
  isCopy,
  mayBeOtherEvent,
  shareAFigure,
  shareOnlyAName,
  tellingTermsInBoth,
} from './differences.ts';
import { createPostSearch, type NearPost } from './nearest-posts.ts';
import { followNews, type News, type PastPost, type Report } from './news.ts';
import { type Comparable, logHours } from './relation.ts';
import { type NewsText, similarity } from './similarity.ts';
import type { Relation, Verdict } from './told.ts';
import type { Tracked } from './tracking.ts';
import { countNewTurns } from './turns.ts';

// Tier 1 of told.ts. A network compares a report with each of its nearest posts, and a few rules correct it.

export type ToldCheck<P> = (report: Tracked) => Verdict<P>;

/** A post, with the chance of each relation between it and the report. */
type Compared<P> = NearPost<P> & Chances<RelationKind> & { measures: Signs['measures']; hasNewTurn: boolean };

const COMPARED_POSTS = 3;
const LEAST_COMPARED_LIKENESS = 0.08;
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
/** From here on, no editor is asked. A small corpus cannot tell a rare name from a common one, so it takes more. */
const SURE_REPEAT = { chance: 0.85, likeness: 0.75, wording: 0.23, moreInSmallCorpus: 0.5 };
/** From either of these on, an editor is asked. */
const UNSURE = { relatedChance: 0.2, likeness: 0.25 };
/**
 * An untold report is an update when a post is this likely to be on its story and shares so many telling words with it.
 * One word is never enough: on a local account, unrelated news shares the town's name.
 */
const UPDATE = [
  { chance: 0.45, words: 3 },
  { chance: 0.7, words: 2 },
];
/** Below this trust, at about 80 texts, a name that a local account sees every day still looks rare. */
const SMALL_CORPUS_TRUST = 0.8;
/** See `mayBeOwnFollowUp`. */
const FOLLOW_UP_WORDS = 4;
/** So many new headline words, used by other outlets too and this long after the post, show that something has happened. */
const ECHOED = { words: 2, afterMs: 3 * HOUR_MS };
/** A toll is news at this many times the one that followers were told, and this many more, in a story this likely. */
const TOLL_UPDATE = { times: 2, more: 15, relatedChance: 0.2 };

/** Of the measures that set a report against its most related post, these also bear on whether it is worth posting. */
const MEASURES_PASSED_ON = [
  'sameDevelopment',
  'postWording',
  'newInHeadline',
  'postNewTurns',
  'postFirstToll',
  'postTollGrowth',
  'hoursAfterPost',
  'freshShare',
  'freshEchoed',
  'mostEchoes',
  'nearestBefore',
  'nearestAfter',
  'peersAfterPost',
  'peersStartAfterPost',
];

/** The network sees only the few posts that a report is most like. */
export function worthComparing<P>(nearest: NearPost<P>[]): NearPost<P>[] {
  return nearest.slice(0, COMPARED_POSTS).filter(({ likeness }) => likeness >= LEAST_COMPARED_LIKENESS);
}

/** Tier 1. It indexes the posts once, and each call gives the verdict on one report. */
export function createToldCheck<P extends PastPost>(
  news: News<Report, P>,
  network: Weights['told'] = shippedWeights().told,
): ToldCheck<P> {
  const nearestPosts = createPostSearch(news);
  return (report) => {
    const nearest = nearestPosts(report);
    const byNetwork = worthComparing(nearest).map((near) => {
      const signs = near.signs();
      if (mayBeOwnFollowUp(report, near, news.corpus.trust)) signs.measures.sameOutlet = 0;
      const hasNewTurn = countNewTurns(report.reading, [near.own().reading]) > 0;
      return { ...near, ...predict(network, signs), measures: signs.measures, hasNewTurn };
    });
    const compared = withTollRule(
      report,
      byNetwork.map((near) => withWordingRules(report, near, news.corpus.trust)),
      nearest,
    );
    const [repeated] = compared
      .filter((near) => isRepeat(report, near, news.corpus.trust))
      .sort((one, other) => other.same - one.same);
    const [related] = compared.toSorted((one, other) => one.different - other.different);
    const isSure = repeated !== undefined && isSureRepeat(report, repeated, news.corpus.trust);
    const isUnsure = compared.some(
      ({ different, likeness }) => 1 - different >= UNSURE.relatedChance || likeness >= UNSURE.likeness,
    );
    const best = repeated ?? related;
    const toldChance = 1 - compared.reduce((untold, { same }) => untold * (1 - same), 1);
    return {
      certainty: isSure ? 'duplicate' : isUnsure ? 'unsure' : 'new',
      toldChance,
      measures: {
        told: logOdds(toldChance),
        isRepeat: Number(repeated !== undefined),
        ...evidenceOf(report, compared, related, nearest),
      },
      guess: guessOf(report, best, repeated !== undefined),
      nearest: [...new Set([...(best ? [best] : []), ...nearest].map(({ post }) => post))],
    };
  };
}

/**
 * The network has learned that two pieces of one outlet are mostly two stories. On an account with one or two feeds,
 * every follow-up is such a piece, so there the outlet is not held against texts that share many words.
 */
function mayBeOwnFollowUp({ reading }: Comparable, { own }: NearPost<unknown>, trust: number): boolean {
  if (trust >= SMALL_CORPUS_TRUST) return false;
  const post = own().reading;
  return tellingTermsInBoth(reading, post).length >= FOLLOW_UP_WORDS && !haveRivalNames(reading, post);
}

/** The network sees one post at a time, but several posts on a story may between them have told what a report says. */
function evidenceOf(
  report: Comparable,
  compared: Compared<unknown>[],
  related: Compared<unknown> | undefined,
  nearest: NearPost<unknown>[],
): Signs['measures'] {
  const onStory = nearest.filter(({ isOnStory }) => isOnStory);
  const told = onStory.map(({ own }) => own().reading);
  return {
    mostSame: logOdds(Math.max(0, ...compared.map(({ same }) => same))),
    update: logOdds(related?.update ?? 0),
    related: 1 - (related?.different ?? 1),
    relatedPosts: sumOf(compared, ({ different }) => 1 - different),
    likeness: related?.likeness ?? 0,
    postsOnStory: Math.log1p(onStory.length),
    newTurn: Number(countNewTurns(report.reading, told) > 0),
    newToll: Number(onStory.length > 0 && hasNewToll(report, onStory)),
    ...Object.fromEntries(MEASURES_PASSED_ON.map((name) => [name, related?.measures[name] ?? 0])),
  };
}

/** The first word of deaths, or a toll far above any that followers have seen. */
function hasNewToll({ judgement: { headlineToll: toll } }: Comparable, posts: NearPost<unknown>[]): boolean {
  const seen = posts.flatMap((post) => post.seen());
  const hasFigure = ({ reading }: Comparable) => reading.vector.terms.some(({ stem }) => stem === String(toll));
  if (toll === 0 || seen.some(hasFigure)) return false;
  if (!seen.some(({ judgement }) => judgement.mentionsDeath)) return true;
  const toldToll = Math.max(...seen.map(({ judgement }) => judgement.toll));
  return toll >= Math.max(TOLL_UPDATE.times * toldToll, toldToll + TOLL_UPDATE.more);
}

function isRepeat(
  { reading }: Comparable,
  { same, different, likeness, hasNewTurn, own }: Compared<unknown>,
  trust: number,
): boolean {
  const post = own().reading;
  if (likeness < REPEAT.likeness) return same >= REPEAT.unlike;
  if (different > same && reading.lead.length > 0 && haveRivalNames(reading, post)) return false;
  if (hasNewTurn) {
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
 * returned gives the verdict on the one at a given index.
 */
export function verdictsOn<P extends PastPost>(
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
function withWordingRules<P>({ reading }: Comparable, near: Compared<P>, trust: number): Compared<P> {
  const post = near.own().reading;
  const isChanceLikeness = trust < SMALL_CORPUS_TRUST && shareOnlyAName(reading, post);
  if (isChanceLikeness || fillOneTemplate(reading, post)) return { ...near, same: 0, update: 0, different: 1 };
  if (near.hasNewTurn) return near;
  if (isCopy(reading, post)) return { ...near, same: 1, update: 0, different: 0 };
  const { freshEchoed = 0, hoursAfterPost = 0 } = near.measures;
  if (freshEchoed >= ECHOED.words && hoursAfterPost >= logHours(ECHOED.afterMs)) return near;
  // With few other reports to go by, the network takes lateness alone for a sign of an update. Slow outlets are late too.
  return { ...near, same: near.same + near.update * (1 - trust), update: near.update * trust };
}

/** A report is dropped unasked only on its own words, never on what its neighbours say. */
function isSureRepeat(
  { reading }: Comparable,
  { same, likeness, hasNewTurn, own }: Compared<unknown>,
  trust: number,
): boolean {
  const post = own().reading;
  const leastWording = SURE_REPEAT.wording + SURE_REPEAT.moreInSmallCorpus * (1 - trust);
  const isAlike = likeness >= SURE_REPEAT.likeness && similarity(reading.vector, post.vector) >= leastWording;
  const mayDiffer = mayBeOtherEvent(reading, post) || hasNewFigure(reading, post) || hasNewTurn;
  return same === 1 || (same >= SURE_REPEAT.chance && isAlike && !mayDiffer);
}

/** A new death toll is news, however like the earlier report it reads. */
function withTollRule<P>(report: Comparable, compared: Compared<P>[], nearest: NearPost<P>[]): Compared<P>[] {
  const related = compared.filter(({ different }) => 1 - different >= TOLL_UPDATE.relatedChance);
  if (!hasNewToll(report, [...related, ...nearest.filter(({ isOnStory }) => isOnStory)])) return compared;
  return compared.map((near) =>
    related.includes(near) ? { ...near, same: 0, update: near.same + near.update } : near,
  );
}

function isUpdate({ reading }: Comparable, { different, own }: Compared<unknown>): boolean {
  const shared = tellingTermsInBoth(reading, own().reading);
  return UPDATE.some(({ chance, words }) => 1 - different >= chance && shared.length >= words);
}

function guessOf(report: Comparable, best: Compared<PastPost> | undefined, isTold: boolean): Relation {
  if (best && isTold) {
    return {
      kind: 'same',
      postId: best.post.id,
      reason: `It reads as the news of the earlier post "${best.post.title}".`,
    };
  }
  if (best && isUpdate(report, best)) {
    return { kind: 'update', postId: best.post.id, reason: `It reads as a new turn after "${best.post.title}".` };
  }
  return { kind: 'different', reason: 'It is unlike every earlier post.' };
}
