import { HOUR_MS } from '../runtime/clock.ts';
import { deleteNote, readNote, writeNote } from '../store/notes.ts';
import { clearSetAsides, deleteSetAsides, readSetAsides, saveSetAsides } from '../store/set-asides.ts';
import type { Store } from '../store/store.ts';
import type { Cycle } from './context.ts';

// What one cycle learns is not worth trying again soon: a link, an outlet, or the same question to the editor.
// Without this, a walled or repeated story at the top of the list would be fetched and judged in every cycle, and an
// outlet that turns robots away would use up the editor's choices one link after another.

const REST_AFTER_FAILURES_MS = 2 * HOUR_MS;

/** This many different articles in a row show that it is the outlet that refuses, and not one of its pages. */
const REFUSALS_TO_REST_OUTLET = 3;
/** A refusal after a rest doubles the next one, this many times at most. */
const MAX_REST_DOUBLINGS = 2;

/** A refusal is stored as a set-aside with the key `refusal <outlet> <link key>`. No link key has a space in it. */
const REFUSAL_KEY = /^refusal (.+) \S+$/;

/** Leaves links out until they are stale anyway. */
export function setAside(cycle: Cycle, keys: string[], reason: string): Promise<void> {
  return save(cycle, keys, reason, Math.ceil(cycle.settings.maxAgeHours * HOUR_MS));
}

/** A link that fails once is tried again in the next cycle. One that fails again is rested. */
export async function setAsideIfRepeated(cycle: Cycle, key: string, reason: string): Promise<void> {
  const hasFailedBefore = (await readSetAsides(cycle.store)).has(key);
  await save(cycle, [key], reason, hasFailedBefore ? REST_AFTER_FAILURES_MS : 0);
}

/** Why each link that is still set aside was put there, by link key. */
export async function setAsideReasons(cycle: Cycle): Promise<Map<string, string>> {
  const inForce = (await underPresentSettings(cycle)).filter(({ expiresAt }) => expiresAt > cycle.clock());
  return new Map(inForce.map(({ key, reason }) => [key, reason]));
}

/** Counts an article that its outlet would not serve, and rests the outlet after several in a row. */
export async function noteRefusal(
  cycle: Cycle,
  { outlet, key }: { outlet: string; key: string },
  how: string,
): Promise<void> {
  const earlier = (await refusals(cycle)).filter((refusal) => refusal.outlet === outlet);
  // If the outlet is resting already, this link was chosen before the rest began, and must not lengthen it.
  if (earlier.some(({ expiresAt }) => expiresAt > cycle.clock())) return;
  const keys = [...new Set([...earlier.map((refusal) => refusal.key), `refusal ${outlet} ${key}`])].slice(
    0,
    REFUSALS_TO_REST_OUTLET + MAX_REST_DOUBLINGS,
  );
  const doublings = keys.length - REFUSALS_TO_REST_OUTLET;
  const restMs = doublings < 0 ? 0 : REST_AFTER_FAILURES_MS * 2 ** doublings;
  const reason = `${outlet} keeps turning Skydesk away (${how})`;
  await save(cycle, keys, reason, restMs);
  if (restMs > 0) cycle.log.warn({ stage: 'fetch' }, `${reason}. Its links rest for ${restMs / HOUR_MS} hours.`);
}

/** The outlet has served a page, so its count starts again. */
export async function forgetRefusals(cycle: Cycle, outlet: string): Promise<void> {
  const keys = (await refusals(cycle)).filter((refusal) => refusal.outlet === outlet).map(({ key }) => key);
  if (!cycle.dryRun) await deleteSetAsides(cycle.store, keys);
}

/** Why each resting outlet's links are left out, by outlet. */
export async function restingOutlets(cycle: Cycle): Promise<Map<string, string>> {
  const inForce = (await refusals(cycle)).filter(({ expiresAt }) => expiresAt > cycle.clock());
  if (inForce.length === 0) return new Map();
  const time = new Intl.DateTimeFormat('en-GB', {
    hour: 'numeric',
    minute: 'numeric',
    timeZone: cycle.settings.timeZone,
    timeZoneName: 'short',
  });
  return new Map(
    inForce.map(({ outlet, reason, expiresAt }) => [
      outlet,
      `${reason}, and is left alone until ${time.format(expiresAt)}`,
    ]),
  );
}

async function refusals(cycle: Cycle) {
  return (await underPresentSettings(cycle)).flatMap((row) => {
    const outlet = REFUSAL_KEY.exec(row.key)?.[1];
    return outlet === undefined ? [] : [{ ...row, outlet }];
  });
}

/** What was set aside under the present settings and prompts. */
async function underPresentSettings({ store, settingsHash }: Cycle) {
  return [...(await readSetAsides(store)).values()].filter((row) => row.basis === settingsHash);
}

async function save(
  { store, settingsHash, clock, dryRun }: Cycle,
  keys: string[],
  reason: string,
  forMs: number,
): Promise<void> {
  if (!dryRun) await saveSetAsides(store, keys, { reason, basis: settingsHash, expiresAt: clock() + forMs });
}

// Once the editor has passed over everything on offer, asking again costs a call and gives the same answer.

/** Time alone can change the answer, as when a limit of the mix lapses. */
const DECLINED_FOR_MS = 2 * HOUR_MS;

export async function rememberDeclined(
  { store, clock, settingsHash, dryRun }: Cycle,
  open: Set<string>,
): Promise<void> {
  if (!dryRun) await writeNote(store, 'declined', { settingsHash, keys: [...open] }, clock() + DECLINED_FOR_MS);
}

/** Whether the editor has declined all that is on offer. Never when a feed has changed, as a headline may have. */
export async function isStillDeclined(
  { store, clock, settingsHash, dryRun, cycleLog }: Cycle,
  open: Set<string>,
): Promise<boolean> {
  if (dryRun || cycleLog.feeds.read > 0) return false;
  const declined = await readNote(store, 'declined', clock());
  const keys = new Set(declined?.keys);
  return declined?.settingsHash === settingsHash && [...open].every((key) => keys.has(key));
}

/** After history has changed by hand, no earlier judgement can be relied on. */
export async function forgetJudgements(store: Store): Promise<void> {
  await deleteNote(store, 'declined');
  await clearSetAsides(store);
}
