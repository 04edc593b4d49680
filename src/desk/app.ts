import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../runtime/errors.ts';
import { limitOperatorsBody } from './access/body-limits.ts';
import { bearerOf, requireCsrfToken, requireOperator } from './access/guard.ts';
import { loginRoutes } from './access/login.ts';
import { PROTECTIONS } from './access/protections.ts';
import { createTokenCheck } from './access/token-check.ts';
import { draftRoutes } from './actions/drafts.ts';
import { sourceRoutes } from './actions/feeds.ts';
import { linkRoutes } from './actions/links.ts';
import { postRoutes } from './actions/posts.ts';
import { promptRoutes } from './actions/prompts.ts';
import { runningRoutes } from './actions/running.ts';
import { settingRoutes } from './actions/settings.ts';
import { apiRoutes } from './api.ts';
import { assetRoutes } from './assets.ts';
import { type Desk, type DeskEnv, type Exchange, isForPrograms } from './context.ts';
import { checkHealth, isHealthy } from './health.ts';
import { pageRoutes } from './page-routes.ts';
import { problemPage } from './pages/problem.ts';
import { refreshSettings } from './settings/refresh.ts';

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
    .use(requireOperator(desk, checkToken), limitOperatorsBody, requireCsrfToken)
    .get('/metrics', async () => (await import('./metrics.ts')).scrape(desk))
    .route('/api', apiRoutes(desk))
    .use((_, next) => refreshSettings(desk).then(next))
    .route('/', pageRoutes(desk))
    .route('/', runningRoutes(desk))
    .route('/', draftRoutes(desk))
    .route('/', postRoutes(desk))
    .route('/', linkRoutes(desk))
    .route('/', sourceRoutes(desk))
    .route('/', settingRoutes(desk))
    .route('/', promptRoutes(desk))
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
