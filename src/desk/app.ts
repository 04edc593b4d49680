import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../runtime/errors.ts';
import { bearerOf, requireOperator } from './access/guard.ts';
import { loginRoutes } from './access/login.ts';
import { PROTECTIONS } from './access/protections.ts';
import { createTokenCheck } from './access/token-check.ts';
import { actionRoutes } from './actions.ts';
import { apiRoutes } from './api.ts';
import { assetRoutes } from './assets.ts';
import { type Desk, type DeskEnv, type Exchange, isForPrograms } from './context.ts';
import { checkHealth, isHealthy } from './health.ts';
import { pageRoutes } from './page-routes.ts';
import { problemPage } from './pages/problem.ts';

const FEED_PATH = /^\/(xrpc(\/|$)|\.well-known\/)/;

/** The whole server. The feed generator's routes are public and busy, so they pass through nothing of the desk's. */
export function createApp(desk: Desk, feedRoutes?: Hono): Hono {
  const app = new Hono();
  const rest = deskRoutes(desk);
  if (feedRoutes) app.route('/', feedRoutes);
  return app.notFound(({ req, env, text }) =>
    FEED_PATH.test(req.path) ? text('Not found', 404) : rest.fetch(req.raw, env),
  );
}

function deskRoutes(desk: Desk): Hono<DeskEnv> {
  const checkToken = createTokenCheck(desk);
  return new Hono<DeskEnv>()
    .use(...PROTECTIONS)
    .get('/healthz', async ({ json }) => {
      const status = await checkHealth(desk);
      return json({ status }, isHealthy(status) ? 200 : 503);
    })
    .route('/', assetRoutes())
    .route('/', loginRoutes(desk, checkToken))
    .use(requireOperator(desk, checkToken))
    .get('/metrics', async () => (await import('./metrics.ts')).scrape(desk))
    .route('/api', apiRoutes(desk))
    .route('/', pageRoutes(desk))
    .route('/', actionRoutes(desk))
    .notFound((exchange) => answerProblem(exchange, new HTTPException(404, { message: 'There is no such page.' })))
    .onError((error, exchange) =>
      answerProblem(exchange, error instanceof HTTPException ? error : fault(desk, exchange, error)),
    );
}

/** The cause goes to the log alone: it may name a path or a host, and the caller may not have logged in. */
function fault({ log }: Desk, { req }: Exchange, error: Error): HTTPException {
  log.error({ method: req.method, path: req.path }, `The desk could not answer. ${messageOf(error)}`);
  return new HTTPException(500, { message: 'The log has the cause. `skydesk doctor` may find the fix.' });
}

function answerProblem(exchange: Exchange, { status, message }: HTTPException): Response | Promise<Response> {
  if (isForPrograms(exchange) || bearerOf(exchange) !== undefined) return exchange.json({ error: message }, status);
  return exchange.html(problemPage(status, message), status);
}
