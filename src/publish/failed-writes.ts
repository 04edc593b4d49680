import { DAY_MS } from '../runtime/clock.ts';
import type { DeliveryRow } from '../store/deliveries.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { DeliveryFault } from './delivery-fault.ts';
import type { Lane } from './ledger.ts';

// A firewall that objects to a post's words answers as it would in an outage. What gives it away is that the post's own
// write keeps failing while the requests before it succeed.

/** One such answer may be a passing fault of a gateway. */
const BLOCKS_FOR_REFUSAL = 2;
/** Dropped connections and server errors prove less, so they count only once the draft has gone stale. */
const FAILURES_FOR_REFUSAL = 3;
/** Longer than any draft stays fresh. */
const KEEP_COUNT_MS = 2 * DAY_MS;

type Memory = Pick<Lane, 'store' | 'clock'>;

interface FailedWrites {
  failures: number;
  /** How many of the failures were of the kind `blocked`. */
  blocks: number;
  /** The number of the attempt that made the latest. */
  attempt: number;
}

/** Counts a write that failed, and tells whether the post is now taken for refused. */
export async function countFailedWrite(memory: Memory, row: DeliveryRow, { kind }: DeliveryFault): Promise<boolean> {
  if (kind !== 'blocked' && kind !== 'unknown') return false;
  const { failures, blocks } = await failedWrites(memory, row);
  const counted = { failures: failures + 1, blocks: blocks + Number(kind === 'blocked'), attempt: row.attempts + 1 };
  await writeNote(memory.store, noteFor(row), counted, memory.clock() + KEEP_COUNT_MS);
  return counted.blocks >= BLOCKS_FOR_REFUSAL;
}

/** Whether a draft that went stale did so on its own account, so that drafting it again would end the same way. */
export async function failedByItself(memory: Memory, row: DeliveryRow): Promise<boolean> {
  const { failures, blocks, attempt } = await failedWrites(memory, row);
  return attempt === row.attempts && (blocks > 0 || failures >= FAILURES_FOR_REFUSAL);
}

async function failedWrites({ store, clock }: Memory, row: DeliveryRow): Promise<FailedWrites> {
  return (await readNote<FailedWrites>(store, noteFor(row), clock())) ?? { failures: 0, blocks: 0, attempt: 0 };
}

function noteFor({ destination, postId }: DeliveryRow): string {
  return `failed-writes:${destination}:${postId}`;
}
