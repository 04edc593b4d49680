import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';

/** Why a call gave no answer, sorted by what to do next. */
export type Fault =
  /** The reply is broken: ask once more, saying what was wrong. */
  | { kind: 'unusable'; reason: string; fix?: string }
  /** The model or its content filter will not touch this text, but may well answer the next question. */
  | { kind: 'blocked'; reason: string }
  /** No call was made, because of the budget, an earlier fault or the size of the prompt. */
  | { kind: 'not-asked'; reason: string }
  /** A per-minute quota or an overload: worth a wait when no other model can serve. */
  | { kind: 'busy'; reason: string; waitMs: number }
  /** Leave the model alone for the rest of this run. */
  | { kind: 'failed'; reason: string; fix: string }
  | Cooldown;

/** A fault that will outlast this run, and so is remembered. */
export interface Cooldown {
  kind: 'cooldown';
  cause: keyof typeof RECHECK_MS;
  reason: string;
  fix: string;
  /** When to try again. */
  until: number;
}

/** These can be mended on the provider's side with no change of settings, so each is tried again now and then. */
const RECHECK_MS = {
  key: 6 * HOUR_MS,
  account: 6 * HOUR_MS,
  credit: HOUR_MS,
  model: DAY_MS,
  quota: DAY_MS,
};

export const OVERLOAD_WAIT_MS = 2 * SECOND_MS;
export const PER_MINUTE_WAIT_MS = MINUTE_MS;

/** Google's own client gives up on a longer delay, too. */
const MAX_BUSY_MS = 5 * MINUTE_MS;

const MAX_MESSAGE_CHARACTERS = 300;

export function cooldown(cause: Cooldown['cause'], now: number, reason: string, fix: string): Cooldown {
  return { kind: 'cooldown', cause, reason, fix, until: now + RECHECK_MS[cause] };
}

/** Whether the cooldown covers every model behind the same key, and not only the one that met it. */
export function coversService({ cause }: Cooldown): boolean {
  return cause !== 'model' && cause !== 'quota';
}

export function rateLimit(waitMs: number, now: number, detail: string): Fault {
  const reason = `rate limited for ${Math.ceil(waitMs / SECOND_MS)} s (${detail})`;
  if (waitMs <= MAX_BUSY_MS) return { kind: 'busy', reason, waitMs };
  const fix = 'Post less often, raise the quota, or add another model to the chain.';
  return { kind: 'cooldown', cause: 'quota', reason, fix, until: now + Math.min(waitMs, RECHECK_MS.quota) };
}

/** A service's own words, as one short line: a proxy may answer with a whole page. */
export function httpDetail(status: number, message: string): string {
  const line = message
    .slice(0, MAX_MESSAGE_CHARACTERS)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return line ? `HTTP ${status}: ${line}` : `HTTP ${status}`;
}
