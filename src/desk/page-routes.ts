import { Hono } from 'hono';
import { storedPicture } from '../store/posts.ts';
import { show } from './answer.ts';
import type { Desk, DeskEnv, Exchange, View } from './context.ts';
import { cyclePage } from './pages/cycle.ts';
import { cyclesPage } from './pages/cycles.ts';
import { draftsPage } from './pages/drafts.ts';
import { feedsPage } from './pages/feeds.ts';
import { overviewPage } from './pages/overview.ts';
import { postPage } from './pages/post.ts';
import { postsPage } from './pages/posts.ts';
import { settingsPage } from './pages/settings.ts';
import { storiesPage } from './pages/stories.ts';
import { trendsPage, trendsQuery } from './pages/trends.ts';
import { whyPage } from './pages/why.ts';
import { cyclesQuery, parseQuery, postsQuery } from './paging.ts';
import type { Page } from './parts/layout.ts';

/** Each gives undefined when what the address names is not there. */
const PAGES: Record<string, (view: View, request: Exchange['req']) => Promise<Page | undefined>> = {
  '/': overviewPage,
  '/drafts': (view) => draftsPage(view),
  '/posts': (view, request) => postsPage(view, parseQuery(postsQuery, request.query())),
  '/posts/:id': (view, request) => postPage(view, request.param('id') ?? ''),
  '/stories': storiesPage,
  '/cycles': (view, request) => cyclesPage(view, parseQuery(cyclesQuery, request.query())),
  '/cycles/:id': (view, request) => cyclePage(view, request.param('id') ?? ''),
  '/why': (view, request) => whyPage(view, request.query('link')?.trim() ?? ''),
  '/feeds': (view) => feedsPage(view),
  '/settings': (view) => settingsPage(view),
  '/trends': (view, request) => trendsPage(view, parseQuery(trendsQuery, request.query())),
};

export function pageRoutes(desk: Desk): Hono<DeskEnv> {
  const routes = new Hono<DeskEnv>();
  for (const [path, build] of Object.entries(PAGES)) {
    routes.get(path, (exchange) => show(desk, exchange, (view) => build(view, exchange.req)));
  }
  return routes.get('/posts/:id/picture', async (exchange) => {
    const jpeg = await storedPicture(desk.store, exchange.req.param('id'));
    const headers = { 'content-type': 'image/jpeg', 'cache-control': 'private, max-age=86400' };
    return jpeg ? exchange.body(new Uint8Array(jpeg), 200, headers) : exchange.notFound();
  });
}
