import { Hono } from 'hono';
import { correctPost, replacePost } from '../../app/amend.ts';
import { retract } from '../../publish/retract.ts';
import { findPost } from '../../store/posts.ts';
import { answer } from '../answer.ts';
import type { Desk, DeskEnv, Exchange } from '../context.ts';
import { formField } from '../form.ts';
import { postPage } from '../pages/post.ts';
import { postPath } from '../parts/links.ts';
import { editedText } from '../parts/post-preview.ts';
import { inWords, QUEUED, withAccount } from './sending.ts';

const AMENDMENTS = {
  correction: {
    send: correctPost,
    successes: { posted: 'The correction is posted as a reply.', queued: `The correction is written. ${QUEUED}` },
  },
  replacement: {
    send: replacePost,
    successes: { posted: 'Replaced. This is the new post.', queued: `The new post is written. ${QUEUED}` },
  },
};

export function postRoutes(desk: Desk): Hono<DeskEnv> {
  return new Hono<DeskEnv>()
    .post('/posts/:id/retract', async (exchange) => {
      const id = exchange.req.param('id');
      const decision = await withAccount(desk, () => retract(desk, id));
      const flash = inWords(desk, decision, { retracted: 'Retracted. Its story stays blocked.' });
      return answer(desk, exchange, flash, { path: postPath(id) });
    })
    .post('/posts/:id/correct', (exchange) => amend(desk, exchange, 'correction'))
    .post('/posts/:id/replace', (exchange) => amend(desk, exchange, 'replacement'))
    .post('/posts/:id/preview', async (exchange) => {
      const post = await findPost(desk.store, exchange.req.param('id'));
      if (!post) return exchange.notFound();
      return exchange.html(editedText((await formField(exchange, 'text')) ?? '', post));
    });
}

async function amend(desk: Desk, exchange: Exchange, kind: keyof typeof AMENDMENTS): Promise<Response> {
  const id = exchange.req.param('id') ?? '';
  const text = (await formField(exchange, 'text')) ?? '';
  const { send, successes } = AMENDMENTS[kind];
  const decision = await withAccount(desk, () => send(desk, id, text));
  const path = postPath(kind === 'replacement' && decision.kind === 'done' ? decision.post.id : id);
  return answer(desk, exchange, inWords(desk, decision, successes), {
    path,
    retry: (view) => postPage(view, id, { [kind]: text }),
  });
}
