import { type Clock, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../runtime/clock.ts';
import { readNote } from '../../store/notes.ts';
import type { Store } from '../../store/store.ts';
import { CURSOR_NOTE, saveStreamChanges } from '../../store/stream.ts';
import { trimStream } from '../../store/trim.ts';
import { addPost, changesIn, emptyBatch, removePost, sizeOf } from './batch.ts';
import { boundsAt, type Retention } from './bounds.ts';
import { followCoverage } from './conversation.ts';
import { parseEvent, type StreamEvent } from './event.ts';
import { createSorter, type SortingRules } from './sorter.ts';

export const MICROSECONDS_PER_MS = 1000;

/** Taken for the cursor, a time in the future would skip everything before it at the next start. */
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
  /** False for a malformed frame, which is skipped. */
  take(frame: string): boolean;
  /** How many changes are unsaved. */
  backlog(): number;
  /** One call at a time. After a fault, only `resume` may follow. */
  save(): Promise<void>;
}

/** Turns the stream's frames into rows. */
export function createIndexer(options: IndexerOptions): Indexer {
  const { store, clock, retention } = options;
  const sort = createSorter(options);
  let batch = emptyBatch();
  let firstUs: number | undefined;
  let latestUs = 0;
  let savedUs = 0;
  let horizon = 0;
  let covered: Set<string> | undefined;
  let coverageDueAt = 0;
  let trimDueAt = 0;
  let rowsSinceTrim = 0;

  function apply(event: StreamEvent, seenAt: number): void {
    const { did } = event;
    if (event.kind === 'account') batch.accounts.set(did, { did, isActive: event.isActive, seenAt });
    if (event.kind === 'delete' || event.kind === 'update') removePost(batch, event);
    if (event.kind !== 'create' && event.kind !== 'update') return;
    const sorted = sort(did, event.post, seenAt);
    if (sorted) addPost(batch, event, seenAt, sorted);
  }

  function isAhead(seenAt: number): boolean {
    if (seenAt > horizon) horizon = clock() + MAX_AHEAD_MS;
    return seenAt > horizon;
  }

  async function saveBatch(): Promise<void> {
    const context = { covered: covered ?? new Set<string>(), ownDid: await options.ownDid() };
    const changes = { ...changesIn(batch, context), cursor: latestUs };
    batch = emptyBatch();
    await saveStreamChanges(store, changes);
    savedUs = changes.cursor;
    rowsSinceTrim += Math.max(changes.shares.length, changes.feedPosts.length, changes.accounts.length);
  }

  return {
    async resume() {
      [batch, latestUs, savedUs, covered, coverageDueAt] = [emptyBatch(), 0, 0, undefined, 0];
      return (await readNote<number>(store, CURSOR_NOTE, clock())) ?? firstUs;
    },
    take(frame) {
      const event = parseEvent(frame);
      if (!event) return false;
      const seenAt = Math.floor(event.timeUs / MICROSECONDS_PER_MS);
      if (isAhead(seenAt)) return false;
      apply(event, seenAt);
      firstUs ??= event.timeUs;
      latestUs = Math.max(latestUs, event.timeUs);
      return true;
    },
    backlog: () => sizeOf(batch),
    async save() {
      const now = clock();
      if (options.conversation && now >= coverageDueAt) {
        covered = await followCoverage(store, covered, now);
        coverageDueAt = now + CHECK_COVERAGE_EVERY_MS;
      }
      if (latestUs > savedUs || sizeOf(batch) > 0) await saveBatch();
      if (now >= trimDueAt || rowsSinceTrim >= retention.jetstreamMaxRows * TRIM_AFTER_SHARE) {
        await trimStream(store, boundsAt(now, retention));
        [trimDueAt, rowsSinceTrim] = [now + TRIM_EVERY_MS, 0];
      }
    },
  };
}
