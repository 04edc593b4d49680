import type { Clock } from '../runtime/clock.ts';
import type { Redact } from '../runtime/secrets.ts';
import type { DestinationName } from '../store/deliveries.ts';
import { readNote, writeNote } from '../store/notes.ts';
import type { Store } from '../store/store.ts';
import type { DeliveryFault } from './delivery-fault.ts';

// A rate limit applies to the whole account, so it is stored apart from the post or the read that ran into it.

/** Why the destination must be left alone for now, if it must. */
export function activeRateLimit(
  { store, clock }: { store: Store; clock: Clock },
  destination: DestinationName,
): Promise<string | undefined> {
  return readNote(store, `rate-limit:${destination}`, clock());
}

/** Gives a fault's message without secrets. A rate limit is also remembered until it ends. */
export async function noteFault(
  { store, clock, redact }: { store: Store; clock: Clock; redact: Redact },
  destination: DestinationName,
  fault: DeliveryFault,
): Promise<{ reason: string; retryAt: number | null }> {
  const message = redact(fault.message);
  if (fault.kind !== 'limited') return { reason: message, retryAt: null };
  const retryAt = Math.round(clock() + fault.waitMs);
  const reason = `${message} Waiting until ${new Date(retryAt).toISOString()}.`;
  await writeNote(store, `rate-limit:${destination}`, reason, retryAt);
  return { reason, retryAt };
}
