import { type Clock, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../runtime/clock.ts';
import { COVERED_FOR_MS, coveredLinks, narrowConversation, openConversation } from '../../store/conversation.ts';
import { readNote } from '../../store/notes.ts';
import type { Store } from '../../store/store.ts';
import { saveStreamChanges } from '../../store/stream.ts';
import { boundsAt, type Retention, trimStream } from '../../store/trim.ts';
import { applyEvent, type Batch, changesIn, emptyBatch, sizeOf } from './batch.ts';
import { MICROSECONDS_PER_MS, parseEvent } from './event.ts';
import { createSkimmer } from './skim.ts';
import { createSorter, type SortingRules } from './sorter.ts';

/** Events dated further ahead are skipped. Saved as the cursor, such a time would make the next start miss events. */
const MAX_AHEAD_MS = HOUR_MS;
const CHECK_COVERAGE_EVERY_MS = 5 * SECOND_MS;
const TRIM_EVERY_MS = 5 * MINUTE_MS;
/** A replay fills the store faster than the clock runs, so it is also trimmed after this part of its cap. */
const TRIM_AFTER_SHARE = 0.1;

export interface IndexerOptions extends SortingRules {
  store: Store;
  clock: Clock;
  retention: Retention;
  /** Whether to fill the conversation feed. */
  conversation: boolean;
  ownDid(): Promise<string | undefined>;
}

export interface Indexer {
  /** Forgets what is unsaved, and gives the stream's time from which to read again. Undefined means from now. */
  resume(): Promise<number | undefined>;
  /** False for a frame that is found malformed, which is skipped. */
  take(frame: string): boolean;
  /** How many changes are unsaved. */
  backlog(): number;
  /** One call at a time. After a fault, only `resume` may follow. */
  save(): Promise<void>;
}

/** All that a fault can leave out of step with the store. */
interface Progress {
  batch: Batch;
  /** The latest frame that was not parsed. It still moves the cursor. */
  skimmed?: string;
  latestUs: number;
  savedUs: number;
  covered?: Set<string>;
  coverageDueAt: number;
}

function freshProgress(): Progress {
  return { batch: emptyBatch(), latestUs: 0, savedUs: 0, coverageDueAt: 0 };
}

/** Turns the stream's frames into rows. */
export function createIndexer(options: IndexerOptions): Indexer {
  const { store, clock, retention } = options;
  const sort = createSorter(options);
  const needsParsing = createSkimmer(options.feeds);
  let progress = freshProgress();
  let firstUs: number | undefined;
  let trimDueAt = 0;
  let rowsSinceTrim = 0;

  function read(frame: string): boolean {
    const event = parseEvent(frame);
    if (!event) return false;
    if (event.kind === 'notice') return true;
    const seenAt = Math.floor(event.timeUs / MICROSECONDS_PER_MS);
    if (seenAt > clock() + MAX_AHEAD_MS) return false;
    applyEvent(progress.batch, event, seenAt, sort);
    firstUs ??= event.timeUs;
    progress.latestUs = Math.max(progress.latestUs, event.timeUs);
    return true;
  }

  async function checkCoverage(now: number): Promise<void> {
    if (!options.conversation || now < progress.coverageDueAt) return;
    progress.covered = await followCoverage(store, progress.covered, now);
    progress.coverageDueAt = now + CHECK_COVERAGE_EVERY_MS;
  }

  async function saveBatch(): Promise<void> {
    if (progress.latestUs === progress.savedUs && sizeOf(progress.batch) === 0) return;
    const ownDid = await options.ownDid();
    const changes = { ...changesIn(progress.batch, progress.covered, ownDid), cursor: progress.latestUs };
    progress.batch = emptyBatch();
    await saveStreamChanges(store, changes);
    progress.savedUs = changes.cursor;
    rowsSinceTrim += Math.max(changes.shares.length, changes.feedPosts.length, changes.accounts.length);
  }

  async function trimIfDue(now: number): Promise<void> {
    if (now < trimDueAt && rowsSinceTrim < retention.jetstreamMaxRows * TRIM_AFTER_SHARE) return;
    await trimStream(store, boundsAt(now, retention));
    trimDueAt = now + TRIM_EVERY_MS;
    rowsSinceTrim = 0;
  }

  return {
    async resume() {
      progress = freshProgress();
      return (await readNote(store, 'jetstream-cursor', clock())) ?? firstUs;
    },
    take(frame) {
      if (needsParsing(frame)) return read(frame);
      progress.skimmed = frame;
      return true;
    },
    backlog: () => sizeOf(progress.batch),
    async save() {
      if (progress.skimmed) read(progress.skimmed);
      progress.skimmed = undefined;
      await checkCoverage(clock());
      await saveBatch();
      await trimIfDue(clock());
    },
  };
}

/** Brings the conversation feed into line with the links that are covered now, and gives those. */
async function followCoverage(store: Store, before: Set<string> | undefined, now: number): Promise<Set<string>> {
  const covered = await coveredLinks(store, now - COVERED_FOR_MS);
  const added = [...covered].filter((key) => !before?.has(key));
  await openConversation(store, added);
  if (!before || before.size + added.length > covered.size) await narrowConversation(store, covered);
  return covered;
}
