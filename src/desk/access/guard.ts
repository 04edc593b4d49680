import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { type Desk, type DeskEnv, type Exchange, isForPrograms } from '../context.ts';
import { formField } from '../form.ts';
import { findSession } from './sessions.ts';
import { isSameSecret } from './token.ts';
import { REFUSALS, type TokenCheck } from './token-check.ts';

/** Lets through a caller with the bearer token, or a browser with a session. */
export function requireOperator(desk: Desk, checkToken: TokenCheck): MiddlewareHandler<DeskEnv> {
  return async (exchange, next) => {
    const bearer = bearerOf(exchange);
    const session = await findSession(desk, exchange);
    // A browser's session comes first, since a proxy that does its own login may add a bearer token of its own.
    if (session) {
      exchange.set('session', session);
      return next();
    }
    const verdict = bearer === undefined ? undefined : checkToken(exchange, bearer);
    if (verdict === 'right') return next();
    if (!verdict && isReading(exchange) && !isForPrograms(exchange)) return exchange.redirect(loginPath(exchange));

    const { status, message } = verdict ? REFUSALS[verdict] : NO_CREDENTIALS;
    if (status === 401) exchange.header('www-authenticate', 'Bearer realm="skydesk"');
    throw new HTTPException(status, { message });
  };
}

/** To change anything, a browser must also send its session's CSRF token. This reads the body, so its limit comes first. */
export const requireCsrfToken: MiddlewareHandler<DeskEnv> = async (exchange, next) => {
  const session = exchange.get('session');
  if (session && !isReading(exchange) && !isSameSecret((await formField(exchange, 'csrf')) ?? '', session.csrf)) {
    throw new HTTPException(403, { message: 'This form is from an earlier login. Reload its page and try again.' });
  }
  await next();
};

const NO_CREDENTIALS = { status: 401, message: 'Log in first, or send the token as a bearer token.' } as const;

export function bearerOf({ req }: Exchange): string | undefined {
  return /^bearer (.*)/i.exec(req.header('authorization') ?? '')?.[1];
}

export function isReading({ req }: Exchange): boolean {
  return req.method === 'GET' || req.method === 'HEAD';
}

function loginPath({ req }: Exchange): string {
  const { pathname, search } = new URL(req.url);
  return pathname === '/' ? '/login' : `/login?${new URLSearchParams({ next: pathname + search })}`;
}
