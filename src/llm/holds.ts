import { DAY_MS } from '../runtime/clock.ts';
import { deleteNote, readNote, writeNote } from '../store/notes.ts';
import type { Store } from '../store/store.ts';
import { type Hold, holdsService } from './fault.ts';
import type { Model } from './model.ts';

/** A hold's note outlives it by this long, so that meeting the same fault on a recheck is not news. */
const REMEMBER_MS = 30 * DAY_MS;

function keysOf({ service, name }: Model) {
  return { service: `model-hold:${service}`, model: `model-hold:${service}:${name}` };
}

export async function activeHold(store: Store, model: Model, now: number): Promise<Hold | undefined> {
  for (const key of Object.values(keysOf(model))) {
    const hold = await readNote<Hold>(store, key, now);
    if (hold && hold.until > now) return hold;
  }
  return undefined;
}

export function holdKey(model: Model, hold: Hold): string {
  return keysOf(model)[holdsService(hold) ? 'service' : 'model'];
}

export async function placeHold(store: Store, model: Model, hold: Hold, now: number): Promise<{ isNews: boolean }> {
  const key = holdKey(model, hold);
  const earlier = await readNote<Hold>(store, key, now);
  // A quota that came back and ran out again is news.
  await writeNote(store, key, hold, hold.cause === 'quota' ? hold.until : hold.until + REMEMBER_MS);
  return { isNews: earlier?.cause !== hold.cause };
}

export async function clearHolds(store: Store, model: Model): Promise<void> {
  for (const key of Object.values(keysOf(model))) await deleteNote(store, key);
}
