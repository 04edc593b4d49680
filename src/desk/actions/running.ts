import { Hono } from 'hono';
import { setPaused } from '../../cycle/publish/pace.ts';
import { closeSession } from '../access/sessions.ts';
import { answer } from '../answer.ts';
import type { Desk, DeskEnv } from '../context.ts';

const OVERVIEW = { path: '/' };

export function runningRoutes(desk: Desk): Hono<DeskEnv> {
  return new Hono<DeskEnv>()
    .post('/run', (exchange) => {
      const ok = desk.supervisor.trigger();
      const message = ok ? 'A cycle has started.' : 'A cycle is running already.';
      return answer(desk, exchange, { ok, message }, OVERVIEW);
    })
    .post('/pause', async (exchange) => {
      await setPaused(desk.store, true);
      return answer(desk, exchange, { ok: true, message: 'Paused.' }, OVERVIEW);
    })
    .post('/resume', async (exchange) => {
      await setPaused(desk.store, false);
      return answer(desk, exchange, { ok: true, message: 'Resumed.' }, OVERVIEW);
    })
    .post('/logout', async (exchange) => {
      const session = exchange.get('session');
      if (session) await closeSession(desk, exchange, session);
      return exchange.redirect('/login', 303);
    });
}
