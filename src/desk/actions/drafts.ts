import { Hono } from 'hono';
import { approveAndSend, restoreDraft } from '../../app/approve.ts';
import { editDraft, reject } from '../../publish/approval.ts';
import { type Decision, refused } from '../../publish/decision.ts';
import { findPost } from '../../store/posts.ts';
import { counted } from '../../text/phrasing.ts';
import { answer } from '../answer.ts';
import type { Desk, DeskEnv, Exchange, View } from '../context.ts';
import { type Fields, formFields } from '../form.ts';
import { draftsPage, type RefusedEdit, SHOWN_PREFIX, TEXT_PREFIX } from '../pages/drafts.ts';
import { inWords, QUEUED, type Successes, withAccount } from './sending.ts';

const SUCCESSES = {
  awaiting: 'Saved. The draft still awaits approval.',
  posted: 'Approved and posted.',
  queued: `Approved. ${QUEUED}`,
  rejected: 'Rejected. Its story will not be drafted again.',
};

const RESTORED = {
  awaiting: 'The rejection is undone, and the draft awaits approval again.',
  expired: 'The rejection is undone. The draft is too old to approve, but its story can be drafted again.',
};

export function draftRoutes(desk: Desk): Hono<DeskEnv> {
  const { store } = desk;
  return new Hono<DeskEnv>()
    .post('/drafts/:id/edit', (exchange) => decide(desk, exchange, (id, text) => editDraft(store, id, text ?? '')))
    .post('/drafts/:id/approve', (exchange) =>
      decide(desk, exchange, (id, text) => withAccount(desk, () => approveAndSend(desk, id, text))),
    )
    .post('/drafts/:id/reject', (exchange) =>
      decide(desk, exchange, async (id, text) => {
        // The wording is kept, if it can be, in case the rejection is undone.
        if (text !== undefined) await editDraft(store, id, text);
        return reject(store, id);
      }),
    )
    .post('/drafts/:id/restore', (exchange) => decide(desk, exchange, (id) => restoreDraft(desk, id), RESTORED));
}

/**
 * The page is one form, so a decision on one draft brings the wording of all. What was typed for the others is saved,
 * and any wording that is refused comes back in its box.
 */
async function decide(
  desk: Desk,
  exchange: Exchange,
  act: (id: string, text: string | undefined) => Promise<Decision>,
  successes: Successes = SUCCESSES,
): Promise<Response> {
  const id = exchange.req.param('id') ?? '';
  const form = await formFields(exchange);
  const others = await saveOtherEdits(desk, form, id);
  const text = form[TEXT_PREFIX + id] ?? form.text;
  const overtaken = await whyOvertaken(desk, form, id);
  const told = inWords(desk, overtaken ? refused(overtaken) : await act(id, text), successes);

  const isStillWaiting = !told.ok && (await findPost(desk.store, id))?.status === 'awaiting';
  const wasEdited = text !== undefined && text !== form[SHOWN_PREFIX + id];
  const own = isStillWaiting || (!told.ok && wasEdited) ? [{ id, text, problem: told.message }] : [];
  const unsaved = [...own, ...others.refused];
  const message = [
    told.message,
    others.saved > 0 && `Your wording of ${counted(others.saved, 'other draft')} is saved.`,
    others.refused.length > 0 && `Your wording of ${counted(others.refused.length, 'other draft')} is not saved yet.`,
  ];
  const flash = { ok: told.ok && unsaved.length === 0, message: message.filter(Boolean).join(' ') };
  const retry = unsaved.length > 0 ? (view: View) => draftsPage(view, unsaved) : undefined;
  return answer(desk, exchange, flash, { path: '/drafts', retry });
}

/** A page that was open while someone else reworded a draft must not undo that unseen. */
async function whyOvertaken({ store }: Desk, form: Fields, id: string): Promise<string | undefined> {
  const [post, shown] = [await findPost(store, id), form[SHOWN_PREFIX + id]];
  if (post?.status !== 'awaiting' || shown === undefined) return undefined;
  if (post.text === shown || post.text === form[TEXT_PREFIX + id]) return undefined;
  return `Someone else has changed it to “${post.text}”. Press again to use the wording in the box.`;
}

async function saveOtherEdits(
  desk: Desk,
  form: Fields,
  decidedId: string,
): Promise<{ saved: number; refused: RefusedEdit[] }> {
  const result = { saved: 0, refused: [] as RefusedEdit[] };
  for (const [name, text = ''] of Object.entries(form)) {
    const id = name.slice(TEXT_PREFIX.length);
    if (!name.startsWith(TEXT_PREFIX) || id === decidedId || text === form[SHOWN_PREFIX + id]) continue;
    const overtaken = await whyOvertaken(desk, form, id);
    const decision = overtaken ? refused(overtaken) : await editDraft(desk.store, id, text);
    if (decision.kind === 'refused') result.refused.push({ id, text, problem: decision.reason });
    else result.saved += 1;
  }
  return result;
}
