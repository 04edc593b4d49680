import { Hono } from 'hono';
import type { Desk, DeskEnv } from '../context.ts';
import { formField } from '../form.ts';
import { loginPage } from '../pages/login.ts';
import { limitBody } from './body-limits.ts';
import { findSession, openSession } from './sessions.ts';
import { REFUSALS, type TokenCheck } from './token-check.ts';

export function loginRoutes(desk: Desk, checkToken: TokenCheck): Hono<DeskEnv> {
  return new Hono<DeskEnv>()
    .get('/login', async (exchange) => {
      const { token, refused, next } = exchange.req.query();
      if (await findSession(desk, exchange)) return exchange.redirect(ownPath(next), 303);
      if (token === undefined) {
        const problem = refused === 'wrong' || refused === 'too-many' ? REFUSALS[refused].message : undefined;
        return exchange.html(loginPage(desk, { next: ownPath(next), problem }));
      }
      // Right or wrong, the answer is a redirect, so that the token leaves the address bar and is not in the history.
      const verdict = checkToken(exchange, token);
      if (verdict !== 'right') return exchange.redirect(`/login?refused=${verdict}`, 303);
      await openSession(desk, exchange);
      return exchange.redirect(ownPath(next), 303);
    })
    .post('/login', limitBody(), async (exchange) => {
      const next = ownPath(await formField(exchange, 'next'));
      const verdict = checkToken(exchange, (await formField(exchange, 'token')) ?? '');
      if (verdict !== 'right') {
        const { message, status } = REFUSALS[verdict];
        return exchange.html(loginPage(desk, { next, problem: message }), status);
      }
      await openSession(desk, exchange);
      return exchange.redirect(next, 303);
    });
}

/** A form never leads on to another site. */
function ownPath(path: string | undefined): string {
  return path !== undefined && /^\/[a-z][!-~]*$/.test(path) ? path : '/';
}
