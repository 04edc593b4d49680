import type { Signs } from '../learned/network.ts';
import { POST_STATUSES, type PostStatus } from '../store/tables.ts';
import type { NewsText } from './similarity.ts';

// The only place that decides whether followers have been told a development.
// Tier 1 (told-locally.ts) compares every report with the posts. Tier 2 is the editor, who is asked only when
// tier 1 is unsure.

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
  /** What the verdict rests on, for rating the report. */
  measures: Signs['measures'];
  /** It stands unless tier 1 is unsure and a model can be asked. */
  guess: Relation;
  /** The posts to compare the report with, the likeliest match first. */
  nearest: P[];
}

/**
 * Tier 1 sees only texts, and big news often reads like the post before it. Rating a report also weighs how much it
 * matters and who else has it. When that shows it is no repeat, an unsure guess of `same` becomes an update.
 */
export function asUpdateIfUnsure<P>(verdict: Verdict<P>): Verdict<P> {
  const { certainty, guess } = verdict;
  if (certainty !== 'unsure' || guess.kind !== 'same') return verdict;
  return {
    ...verdict,
    guess: { ...guess, kind: 'update', reason: 'It reads like an earlier post, but is news in itself.' },
  };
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
