import { randomBytes } from 'node:crypto';
import type { Access } from '../article/access.ts';
import type { FeedResult } from '../collect/collect.ts';
import type { Assignment, Choice, Comparison, Copy, Edited, Selection } from '../editor/editor.ts';
import { type ModelCall, totalUsage } from '../llm/call.ts';
import type { Post } from '../store/posts.ts';
import { readRunLog, saveRun } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import type { Relation } from '../stories/told.ts';

export const OUTCOMES = ['posted', 'dry-run', 'awaiting-approval', 'nothing-to-post', 'busy', 'failed'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** `group` is the track stage, under the name that stored logs and JSON output give it. */
export type Stage = 'collect' | 'group' | 'select' | 'fetch' | 'check' | 'write' | 'publish';

/** How a cycle ended. `reason` is one line for a person. */
export interface Ending {
  outcome: Outcome;
  reason: string;
  post?: Post;
}

/** A feed, link or story that was passed over, and why. */
export interface Skip {
  stage: Stage;
  url: string;
  title?: string;
  reason: string;
  /** The earlier post that it repeats. */
  postId?: string;
}

/** How many were left after each stage. */
export interface Funnel {
  feeds: number;
  /** Young enough to post. */
  items: number;
  /** Past the filters. */
  eligible: number;
  stories: number;
  shortlisted: number;
  chosen: number;
  /** Read and free. */
  fetched: number;
  written: number;
}

/** What the editor was asked and what it answered, kept whole so that it can be labelled or replayed. */
export interface Consultation<Question, Answer> {
  question: Question;
  answer: Edited<Answer>;
}

/** Everything that one cycle saw and decided. The operator knows it as the cycle's report. */
export interface CycleLog extends Ending {
  id: string;
  startedAt: number;
  finishedAt: number;
  dryRun: boolean;
  funnel: Funnel;
  feeds: Record<FeedResult['status'], number>;
  skipped: Skip[];
  /** The links behind each candidate that the editor saw, by the candidate's id. */
  shortlist: Record<string, string[]>;
  selection?: Consultation<Selection, Choice[]>;
  pages: { candidateId: string; url: string; title: string; access: Access; signal: string | null }[];
  comparisons: (Consultation<Comparison, Relation> & { url: string })[];
  writing?: Consultation<Assignment, Copy>;
  calls: ModelCall[];
  /** What the operator should hear of, such as a wrong key. */
  notices: string[];
}

/** Keeps the log small however many feeds there are. The funnel still counts everything. */
const MAX_SKIPS_PER_STAGE = 300;

export function startCycleLog(now: number, dryRun: boolean): CycleLog {
  const time = new Date(now).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
  return {
    id: `${time}${randomBytes(1).toString('hex')}`,
    startedAt: now,
    finishedAt: now,
    dryRun,
    outcome: 'failed',
    reason: 'The cycle did not finish.',
    funnel: { feeds: 0, items: 0, eligible: 0, stories: 0, shortlisted: 0, chosen: 0, fetched: 0, written: 0 },
    feeds: { read: 0, unchanged: 0, failed: 0, waiting: 0 },
    skipped: [],
    shortlist: {},
    pages: [],
    comparisons: [],
    calls: [],
    notices: [],
  };
}

export function noteSkips(cycleLog: CycleLog, stage: Stage, skips: Omit<Skip, 'stage'>[]): void {
  cycleLog.skipped.push(...skips.slice(0, MAX_SKIPS_PER_STAGE).map((skip) => ({ stage, ...skip })));
}

// `history why` reads the next three reasons back from stored logs, so they are worded here, beside `skipKind`.

const REPEATED_POST: Record<Post['status'], string> = {
  posted: 'was already posted',
  queued: 'is already in the outbox',
  awaiting: 'already awaits approval',
  rejected: 'was drafted and rejected',
  retracted: 'was posted and retracted',
  failed: 'was refused by Bluesky',
  expired: 'was drafted and never approved',
  dropped: 'was dropped',
};

export function repeatReason(
  { status, title }: Pick<Post, 'status' | 'title'>,
  what: 'this link' | 'the same story',
): string {
  return `duplicate: ${what} ${REPEATED_POST[status]}${title ? ` (“${title}”)` : ''}`;
}

export function earlyUpdateReason({ title }: Pick<Post, 'title'>): string {
  return `an update to “${title}”, which is not yet out`;
}

export function setAsideReason(earlierReason: string): string {
  return `set aside earlier: ${earlierReason}`;
}

/** Only a reason's ends are looked at, because the headline that it quotes may hold any of these words. */
export function skipKind({
  reason,
}: Pick<Skip, 'reason'>): 'same-link' | 'same-story' | 'early-update' | 'set-aside' | 'other' {
  if (reason.startsWith('set aside earlier')) return 'set-aside';
  if (reason.startsWith('duplicate')) return reason.startsWith('duplicate: this link') ? 'same-link' : 'same-story';
  return reason.endsWith('which is not yet out') ? 'early-update' : 'other';
}

/** Who wrote the post or, where there is none, who made the selection. */
export function editorOf(cycleLog: CycleLog): string | null {
  return cycleLog.post?.editor ?? cycleLog.selection?.answer.by ?? null;
}

/** The page that the post was written from, which is the last one fetched. */
export function writtenPage({ writing, pages }: CycleLog): CycleLog['pages'][number] | undefined {
  return writing && pages.at(-1);
}

export function saveCycleLog(store: Store, cycleLog: CycleLog): Promise<void> {
  const { id, startedAt, finishedAt, outcome, reason: summary } = cycleLog;
  const postId = cycleLog.dryRun ? null : (cycleLog.post?.id ?? null);
  const { costUsd } = totalUsage(cycleLog.calls);
  return saveRun(
    store,
    { id, startedAt, finishedAt, outcome, summary, editor: editorOf(cycleLog), postId, costUsd },
    cycleLog,
  );
}

export function readCycleLog(store: Store, id: string): Promise<CycleLog | undefined> {
  return readRunLog<CycleLog>(store, id);
}

export function nothingToPost(reason: string): Ending {
  return { outcome: 'nothing-to-post', reason };
}
