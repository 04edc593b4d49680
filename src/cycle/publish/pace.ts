import type { Settings } from '../../config/schema.ts';
import { DAY_MS, HOUR_MS, localTime, MINUTE_MS, startOfDay } from '../../runtime/clock.ts';
import { postingTimesSince } from '../../store/history.ts';
import { deleteNote, readNote, writeNote } from '../../store/notes.ts';
import { postsWithStatus } from '../../store/posts.ts';
import type { Store } from '../../store/store.ts';
import { type Ending, nothingToPost } from '../cycle-log.ts';
import type { Services } from '../services.ts';

type PaceRules = Pick<Settings, 'minGapMinutes' | 'dailyCap' | 'quietHours' | 'timeZone'>;

/** Past this many, nobody is reading the drafts, and writing more would only cost money. */
const MAX_AWAITING_DRAFTS = 10;

/** Why no post may go out now, or undefined when one may. `postedAt` is newest first. */
export function paceObjection(rules: PaceRules, postedAt: number[], now: number): string | undefined {
  if (rules.quietHours) {
    const { from, until } = rules.quietHours;
    const { minutes } = localTime(now, rules.timeZone);
    const isQuiet = from < until ? minutes >= from && minutes < until : minutes >= from || minutes < until;
    if (isQuiet) return `These are quiet hours in ${rules.timeZone}.`;
  }
  const midnight = startOfDay(now, rules.timeZone);
  if (rules.dailyCap > 0 && postedAt.filter((at) => at >= midnight).length >= rules.dailyCap) {
    return `The daily cap of ${rules.dailyCap} is reached.`;
  }
  const [latest = Number.NEGATIVE_INFINITY] = postedAt;
  const waitMinutes = Math.ceil(rules.minGapMinutes - (now - latest) / MINUTE_MS);
  if (rules.minGapMinutes > 0 && waitMinutes > 0) {
    return `The least gap between posts is ${rules.minGapMinutes} minutes; ${waitMinutes} to go.`;
  }
  return undefined;
}

export async function postingObjection({ store, settings, clock }: Services): Promise<string | undefined> {
  const now = clock();
  if (await isPaused(store, now)) return 'The bot is paused.';
  const lookBackMs = Math.max(2 * DAY_MS, Math.ceil(settings.minGapMinutes * MINUTE_MS));
  return paceObjection(settings, await postingTimesSince(store, now - lookBackMs), now);
}

/** Ends a cycle before it has cost anything, when it could not post anyway. */
export async function reasonToWait(services: Services): Promise<Ending | undefined> {
  const objection = await postingObjection(services);
  if (objection) return nothingToPost(objection);
  const awaiting = services.settings.approval ? await postsWithStatus(services.store, 'awaiting') : [];
  if (awaiting.length >= MAX_AWAITING_DRAFTS) return nothingToPost(`${awaiting.length} drafts await approval.`);
  return undefined;
}

/** How long a draft may wait for approval. */
export function approvalMs({ approvalHours }: Settings): number {
  return Math.round(approvalHours * HOUR_MS);
}

export async function isPaused(store: Store, now: number): Promise<boolean> {
  return (await readNote(store, 'paused', now)) === true;
}

export function setPaused(store: Store, paused: boolean): Promise<void> {
  return paused ? writeNote(store, 'paused', true) : deleteNote(store, 'paused');
}
