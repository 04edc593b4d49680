import { HOUR_MS } from '../runtime/clock.ts';
import { readSetAsides, saveSetAsides } from '../store/set-asides.ts';
import type { Cycle } from './context.ts';

// Without this, a walled or repeated story at the top of the list would be fetched and judged in every cycle.

const REST_AFTER_FAILURES_MS = 2 * HOUR_MS;

/** Leaves links out until they are stale anyway. */
export function setAside(cycle: Cycle, keys: string[], reason: string): Promise<void> {
  return save(cycle, keys, reason, Math.ceil(cycle.settings.maxAgeHours * HOUR_MS));
}

/** A link that fails once is tried again in the next cycle. One that fails again is rested. */
export async function setAsideIfRepeated(cycle: Cycle, key: string, reason: string): Promise<void> {
  const hasFailedBefore = (await readSetAsides(cycle.store)).has(key);
  await save(cycle, [key], reason, hasFailedBefore ? REST_AFTER_FAILURES_MS : 0);
}

async function save(
  { store, basis, clock, dryRun }: Cycle,
  keys: string[],
  reason: string,
  forMs: number,
): Promise<void> {
  if (!dryRun) await saveSetAsides(store, keys, { reason, basis, expiresAt: clock() + forMs });
}

/** Why each link that is still set aside was put there, by link key. */
export async function setAsideReasons({ store, basis, clock }: Cycle): Promise<Map<string, string>> {
  const inForce = [...(await readSetAsides(store)).values()].filter(
    (row) => row.basis === basis && row.expiresAt > clock(),
  );
  return new Map(inForce.map(({ key, reason }) => [key, reason]));
}
