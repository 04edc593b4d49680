import { notFree, type Verdict } from './evidence.ts';

const WALLS: Record<number, string> = { 401: 'a login is required', 402: 'payment is required' };
const REFUSALS: Record<number, string> = {
  403: 'the site refused the request',
  406: 'the site refused the request',
  429: 'too many requests',
  451: 'not offered in this region',
  999: 'the site refused the request',
};

export function isGone(status: number): boolean {
  return status === 404 || status === 410;
}

/** What a status other than success means by itself. */
export function judgeStatus(status: number): Verdict {
  if (status in WALLS) return notFree('paywalled', `HTTP ${status}: ${WALLS[status]}`);
  if (status in REFUSALS) return notFree('blocked', `HTTP ${status}: ${REFUSALS[status]}`);
  if (isGone(status)) return notFree('unreadable', `HTTP ${status}: the page is gone`);
  return notFree('unreadable', `HTTP ${status}: the site sent no article`);
}
