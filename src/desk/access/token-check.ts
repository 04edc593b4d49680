import { getConnInfo } from '@hono/node-server/conninfo';
import { SECOND_MS } from '../../runtime/clock.ts';
import type { Desk, Exchange } from '../context.ts';
import { limitAttempts } from './attempts.ts';
import { isSameSecret } from './token.ts';

type Verdict = 'right' | 'wrong' | 'too-many';
export type TokenCheck = (exchange: Exchange, token: string) => Verdict;

export const REFUSALS = {
  wrong: { status: 401, message: 'That token is not right.' },
  'too-many': { status: 429, message: 'Too many wrong tokens were tried. Wait a quarter of an hour.' },
} as const;

/** The one place where a token is judged, whether it came by form, link or header. Sessions do not pass this way. */
export function createTokenCheck({ token, clock, log }: Desk): TokenCheck {
  const attempts = limitAttempts();
  return (exchange, given) => {
    const address = getConnInfo(exchange).remote.address ?? '';
    const caller = { address, forwardedFor: exchange.req.header('x-forwarded-for') };
    const waitMs = attempts.waitMs(caller, clock());
    if (waitMs > 0) {
      exchange.header('retry-after', String(Math.ceil(waitMs / SECOND_MS)));
      return 'too-many';
    }
    if (isSameSecret(given.trim(), token)) return 'right';
    attempts.noteWrong(caller, clock());
    if (attempts.waitMs(caller, clock()) > 0) log.warn({ address }, 'A caller tried too many wrong desk tokens.');
    return 'wrong';
  };
}
