import { randomUUID } from 'node:crypto';
import { Hono } from 'hono';
import { type LinkPreview, postPreviewed } from '../../app/post-link.ts';
import { refused } from '../../publish/decision.ts';
import { InputError } from '../../runtime/errors.ts';
import { answer, attempt, show } from '../answer.ts';
import type { Desk, DeskEnv } from '../context.ts';
import { formField, formFields } from '../form.ts';
import { linkPage, previewPage, previewPath } from '../pages/link.ts';
import { postPath } from '../parts/links.ts';
import { editedText } from '../parts/post-preview.ts';
import { inWords, QUEUED, withAccount } from './sending.ts';

/** A preview holds its picture, of up to a megabyte. The oldest goes first. */
const MAX_PREVIEWS = 10;
const GONE = 'That preview is no longer kept. Preview the link again.';

/** A link is posted in two steps, and what is sent in the second is exactly what the first showed. */
export function linkRoutes(desk: Desk): Hono<DeskEnv> {
  const previews = new Map<string, LinkPreview>();

  return new Hono<DeskEnv>()
    .get('/links', (exchange) => show(desk, exchange, async (view) => linkPage(view, exchange.req.query('link'))))
    .post('/links', async (exchange) => {
      const link = (await formField(exchange, 'link'))?.trim() ?? '';
      const id = randomUUID();
      const flash = await attempt(async () => {
        const result = await desk.runJob('previewLink', link, desk);
        if (result.kind === 'refused') throw new InputError(result.reason);
        previews.set(id, result.preview);
        for (const old of [...previews.keys()].slice(0, -MAX_PREVIEWS)) previews.delete(old);
        return 'The page is read. Nothing is posted until you say so.';
      });
      if (flash.ok) exchange.header('location', previewPath(id));
      return answer(desk, exchange, flash, { path: previewPath(id), retry: async (view) => linkPage(view, link) });
    })
    .get('/links/:id', (exchange) => {
      const id = exchange.req.param('id');
      const preview = previews.get(id);
      if (!preview) return answer(desk, exchange, { ok: false, message: GONE }, { path: '/links' });
      return show(desk, exchange, async (view) => previewPage(view, id, preview));
    })
    .get('/links/:id/picture', (exchange) => {
      const jpeg = previews.get(exchange.req.param('id'))?.draft.jpeg;
      return jpeg ? exchange.body(new Uint8Array(jpeg), 200, { 'content-type': 'image/jpeg' }) : exchange.notFound();
    })
    .post('/links/:id/preview', async (exchange) => {
      const post = previews.get(exchange.req.param('id'))?.draft.post;
      return post ? exchange.html(editedText((await formField(exchange, 'text')) ?? '', post)) : exchange.notFound();
    })
    .post('/links/:id', async (exchange) => {
      const id = exchange.req.param('id');
      const { text, force, alone, link } = await formFields(exchange);
      const preview = previews.get(id);
      // A quote that the preview did not show is not added, even if a post has gone out since.
      const quote = alone !== 'true' && Boolean(preview?.draft.post.quotesId);
      let canForce = false;
      const decision = await withAccount(desk, async () => {
        // A second click waits for the first, and then finds the preview gone.
        if (!preview || !previews.has(id)) return refused(preview ? 'That link has just been posted.' : GONE);
        const cycleLog = await postPreviewed(desk, preview, { text, quote, force: force === 'true' }).catch(asRefusal);
        if ('kind' in cycleLog) return cycleLog;
        canForce = cycleLog.canForce ?? false;
        const { post } = cycleLog;
        if (post?.status !== 'posted' && post?.status !== 'queued') return refused(cycleLog.reason);
        previews.delete(id);
        return { kind: 'done', post };
      });
      const flash = inWords(desk, decision, { posted: 'Posted.', queued: QUEUED });
      return answer(desk, exchange, flash, {
        path: decision.kind === 'done' ? postPath(decision.post.id) : '/links',
        retry: async (view) =>
          preview && previews.has(id)
            ? previewPage(view, id, preview, { text, canForce, alone: alone === 'true' })
            : linkPage(view, link, text),
      });
    });
}

function asRefusal(error: unknown): ReturnType<typeof refused> {
  if (!(error instanceof InputError)) throw error;
  return refused(error.message);
}
