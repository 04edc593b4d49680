import { Hono } from 'hono';
import pLimit from 'p-limit';
import { approveAndSend } from '../cycle/approve.ts';
import { setPaused } from '../cycle/pace.ts';
import { editDraft, reject } from '../publish/approval.ts';
import { type Decision, refused } from '../publish/decision.ts';
import { retract } from '../publish/retract.ts';
import { findPost, type Post } from '../store/posts.ts';
import { closeSession } from './access/sessions.ts';
import { type Desk, type DeskEnv, type Exchange, viewOf } from './context.ts';
import { type Flash, leaveFlash } from './flash.ts';
import { formField } from './form.ts';
import { draftsPage } from './pages/drafts.ts';
import { framed } from './parts/layout.ts';
import { postPath } from './parts/links.ts';

const NO_ACCOUNT = refused(
  'This is a dry run, which never touches an account. Start without --dry-run, with BLUESKY_HANDLE and BLUESKY_APP_PASSWORD set.',
);

export function actionRoutes(desk: Desk): Hono<DeskEnv> {
  const { store, supervisor } = desk;
  // Two approvals at once would contend for the lock, and the loser's post would wait for the next cycle.
  const inTurn = pLimit(1);
  function withAccount(act: () => Promise<Decision>): Promise<Decision> {
    return desk.mode === 'dry-run' ? Promise.resolve(NO_ACCOUNT) : inTurn(act);
  }

  return new Hono<DeskEnv>()
    .post('/run', (exchange) => {
      const ok = supervisor.trigger();
      return answer(exchange, '/', { ok, message: ok ? 'A cycle has started.' : 'A cycle is running already.' });
    })
    .post('/pause', async (exchange) => {
      await setPaused(store, true);
      return answer(exchange, '/', { ok: true, message: 'Paused.' });
    })
    .post('/resume', async (exchange) => {
      await setPaused(store, false);
      return answer(exchange, '/', { ok: true, message: 'Resumed.' });
    })
    .post('/drafts/:id/edit', (exchange) =>
      decideWithText(desk, exchange, exchange.req.param('id'), (id, text) => editDraft(store, id, text ?? '')),
    )
    .post('/drafts/:id/approve', (exchange) =>
      decideWithText(desk, exchange, exchange.req.param('id'), (id, text) =>
        withAccount(() => approveAndSend(desk, id, text)),
      ),
    )
    .post('/drafts/:id/reject', async (exchange) =>
      answer(exchange, '/drafts', inWords(desk, await reject(store, exchange.req.param('id')))),
    )
    .post('/posts/:id/retract', async (exchange) => {
      const id = exchange.req.param('id');
      return answer(exchange, postPath(id), inWords(desk, await withAccount(() => retract(desk, id))));
    })
    .post('/logout', async (exchange) => {
      const session = exchange.get('session');
      if (session) await closeSession(desk, exchange, session);
      return exchange.redirect('/login', 303);
    });
}

/** When the operator's wording is refused, the page comes back with that wording still in its box. */
async function decideWithText(
  desk: Desk,
  exchange: Exchange,
  id: string,
  decide: (id: string, text: string | undefined) => Promise<Decision>,
): Promise<Response> {
  const text = await formField(exchange, 'text');
  const flash = inWords(desk, await decide(id, text));
  const view = viewOf(desk, exchange);
  if (flash.ok || !view.session || (await findPost(desk.store, id))?.status !== 'awaiting') {
    return answer(exchange, '/drafts', flash);
  }
  return exchange.html(await framed(view, await draftsPage(view, { id, text, problem: flash.message }), flash), 422);
}

function inWords({ redact, mode }: Desk, decision: Decision): Flash {
  if (decision.kind === 'refused') return { ok: false, message: redact(decision.reason) };
  const { status, reason } = decision.post;
  const successes: Partial<Record<Post['status'], string>> = {
    awaiting: 'Saved. The draft still awaits approval.',
    posted: mode === 'demo' ? 'Approved and posted, within this demo only.' : 'Approved and posted.',
    queued: 'Approved. It could not go out just now, so the next cycle sends it.',
    rejected: 'Rejected. Its story will not be drafted again.',
    retracted: 'Retracted. Its story stays blocked.',
  };
  return { ok: status in successes, message: successes[status] ?? redact(`It was not posted. ${reason ?? ''}`) };
}

/** A browser is sent on to a page that tells what happened. A script is told at once. */
async function answer(exchange: Exchange, path: string, flash: Flash): Promise<Response> {
  const session = exchange.get('session');
  if (!session)
    return flash.ok ? exchange.json({ message: flash.message }) : exchange.json({ error: flash.message }, 409);
  await leaveFlash(exchange, session.id, flash);
  return exchange.redirect(path, 303);
}
