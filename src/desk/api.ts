import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { readCycleLog } from '../cycle/cycle-log.ts';
import { redactDeep } from '../runtime/secrets.ts';
import { engagementOf } from '../store/engagement.ts';
import type { Desk, DeskEnv } from './context.ts';
import { cyclesQuery, pageOfCycles, pageOfPosts, parseQuery, postsQuery } from './paging.ts';

export function apiRoutes({ store, redact }: Desk): Hono<DeskEnv> {
  return new Hono<DeskEnv>()
    .get('/posts', async ({ req, json }) => {
      const { posts, cursor } = await pageOfPosts(store, parseQuery(postsQuery, req.query()));
      const counts = await engagementOf(
        store,
        posts.map(({ id }) => id),
      );
      const rated = posts.map((post) => ({ ...post, engagement: counts.get(post.id) ?? null }));
      return json({ posts: redactDeep(rated, redact), cursor });
    })
    .get('/cycles', async ({ req, json }) => json(await pageOfCycles(store, parseQuery(cyclesQuery, req.query()))))
    .get('/cycles/:id', async ({ req }) => {
      const cycleLog = await readCycleLog(store, req.param('id'));
      if (!cycleLog) throw new HTTPException(404, { message: 'No stored cycle has that id.' });
      return Response.json(cycleLog);
    })
    .on(['POST', 'PUT', 'PATCH', 'DELETE'], '/*', ({ json }) =>
      json({ error: 'The API is read-only.' }, 405, { allow: 'GET, HEAD' }),
    );
}
