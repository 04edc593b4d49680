import { HOUR_MS } from '../runtime/clock.ts';
import { deleteNote, readNote, writeNote } from '../store/notes.ts';
import { clearSetAsides } from '../store/set-asides.ts';
import type { Store } from '../store/store.ts';
import type { Cycle } from './context.ts';

// Once the editor has passed over everything on offer, asking again costs a call and gives the same answer.

interface Declined {
  settingsHash: string;
  keys: string[];
}

const DECLINED_NOTE = 'declined';
/** Time alone can change the answer, as when a limit of the mix lapses. */
const DECLINED_FOR_MS = 2 * HOUR_MS;

export async function rememberDeclined(
  { store, clock, settingsHash, dryRun }: Cycle,
  open: Set<string>,
): Promise<void> {
  const declined: Declined = { settingsHash, keys: [...open] };
  if (!dryRun) await writeNote(store, DECLINED_NOTE, declined, clock() + DECLINED_FOR_MS);
}

/** A feed that sent a body may have changed a headline, so only wholly unchanged feeds count as nothing new. */
export async function isStillDeclined(
  { store, clock, settingsHash, dryRun, cycleLog }: Cycle,
  open: Set<string>,
): Promise<boolean> {
  if (dryRun || cycleLog.feeds.read > 0) return false;
  const declined = await readNote<Declined>(store, DECLINED_NOTE, clock());
  const keys = new Set(declined?.keys);
  return declined?.settingsHash === settingsHash && [...open].every((key) => keys.has(key));
}

/** After history has changed by hand, no earlier judgement can be relied on. */
export async function forgetJudgements(store: Store): Promise<void> {
  await deleteNote(store, DECLINED_NOTE);
  await clearSetAsides(store);
}
