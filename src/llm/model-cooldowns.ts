import { type Clock, DAY_MS } from '../runtime/clock.ts';
import { deleteNote, type Notes, readNote, writeNote } from '../store/notes.ts';
import type { Store } from '../store/store.ts';
import { type Cooldown, coversService } from './fault.ts';
import { digest, type Model } from './model.ts';

// What the models are not to be asked for a while: anything at all after a lasting fault, or a text that they block.

/** A cooldown's note is kept this long after it ends, so that the same fault on a recheck raises no second notice. */
const REMEMBER_MS = 30 * DAY_MS;
/** A blocked post stays in the history for days, and each search for it costs about ten calls. */
const BLOCKED_TEXT_MS = 7 * DAY_MS;

type CooldownKey = `model-hold:${string}`;

function keysOf({ service, name }: Model) {
  return { service: `model-hold:${service}`, model: `model-hold:${service}:${name}` } as const;
}

export async function activeCooldown(store: Store, model: Model, now: number): Promise<Notes[CooldownKey] | undefined> {
  for (const key of Object.values(keysOf(model))) {
    const cooldown = await readNote(store, key, now);
    if (cooldown && cooldown.until > now) return cooldown;
  }
  return undefined;
}

export function cooldownKey(model: Model, cooldown: Cooldown): CooldownKey {
  return keysOf(model)[coversService(cooldown) ? 'service' : 'model'];
}

export async function startCooldown(
  store: Store,
  model: Model,
  cooldown: Cooldown,
  now: number,
): Promise<{ isNews: boolean }> {
  const key = cooldownKey(model, cooldown);
  const earlier = await readNote(store, key, now);
  // A quota's note ends with its cooldown, so that the operator is told again each time that it runs out.
  await writeNote(store, key, cooldown, cooldown.cause === 'quota' ? cooldown.until : cooldown.until + REMEMBER_MS);
  return { isNews: earlier?.cause !== cooldown.cause };
}

export async function clearCooldowns(store: Store, model: Model): Promise<void> {
  for (const key of Object.values(keysOf(model))) await deleteNote(store, key);
}

/** The digests of texts that a chain's models have blocked. */
export interface BlockedTexts {
  read(): Promise<Set<string>>;
  add(id: string): Promise<void>;
}

/** Kept for each list of models, since another model may take what these do not. */
export function blockedTextsOf(models: Model[], { store, clock }: { store: Store; clock: Clock }): BlockedTexts {
  const key = `model-blocked-texts:${digest(models.map(({ name }) => name))}` as const;
  async function inForce() {
    const texts = (await readNote(store, key, clock())) ?? [];
    return texts.filter(({ until }) => until > clock());
  }
  return {
    read: async () => new Set((await inForce()).map(({ id }) => id)),
    async add(id) {
      const until = clock() + BLOCKED_TEXT_MS;
      await writeNote(store, key, [...(await inForce()), { id, until }], until);
    },
  };
}
