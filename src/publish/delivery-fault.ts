import { DAY_MS, MINUTE_MS } from '../runtime/clock.ts';

/**
 * refused: the destination will never take this content.
 * blocked: it, or a firewall before it, turned the request away without saying whether the content is why.
 * limited: it asks us to wait.
 * unavailable: it did nothing, through no fault of the post, as when the login fails.
 * unknown: the request may have taken effect, or may yet.
 */
type FaultKind = 'refused' | 'blocked' | 'limited' | 'unavailable' | 'unknown';

const UNSTATED_WAIT_MS = MINUTE_MS;
/** The longest window of either network's rate limits. A later reset is a server's mistake. */
const MAX_WAIT_MS = DAY_MS;

export class DeliveryFault extends Error {
  override name = 'DeliveryFault';
  readonly kind: FaultKind;
  /** The destination's own name for the error, or else the HTTP status. */
  readonly code: string | undefined;
  /** How long a limit lasts. */
  readonly waitMs: number;

  constructor(kind: FaultKind, message: string, details: { code?: string; waitMs?: number } = {}) {
    super(message);
    this.kind = kind;
    this.code = details.code;
    const { waitMs = Number.NaN } = details;
    this.waitMs = Number.isNaN(waitMs) ? UNSTATED_WAIT_MS : Math.min(Math.max(Math.ceil(waitMs), 0), MAX_WAIT_MS);
  }
}

/** What an error status means when the reply says no more. */
export function kindOfStatus(status: number): FaultKind {
  if (status < 400 || status >= 500 || status === 408) return 'unknown';
  return status === 401 || status === 404 ? 'unavailable' : 'blocked';
}

/** For `.catch`: makes a destination's fault a value. Anything else, such as a lost lock, is thrown on. */
export function asFault(error: unknown): DeliveryFault {
  if (error instanceof DeliveryFault) return error;
  throw error;
}
