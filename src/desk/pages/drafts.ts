import { html } from 'hono/html';
import { waitingDrafts } from '../../app/approve.ts';
import { approvalMs } from '../../cycle/publish/pace.ts';
import { listPosts } from '../../store/post-pages.ts';
import type { Post } from '../../store/posts.ts';
import { counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { csrfField, emptyState, facts, type Markup, moment, panel } from '../parts/elements.ts';
import { hidden, postBox } from '../parts/fields.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath, hostOf, outsideLink, postPath } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';

/** With a draft's id, these name its box and the text that the box had when the page was made. */
export const TEXT_PREFIX = 'text:';
export const SHOWN_PREFIX = 'shown:';

const REJECTED_SHOWN = 3;

/** Wording that the operator sent and that was not accepted. */
export interface RefusedEdit {
  id: string;
  text: string | undefined;
  problem: string;
}

export async function draftsPage(view: View, refused: RefusedEdit[] = []): Promise<Page> {
  const { approval, approvalHours } = view.settings;
  const drafts = await waitingDrafts(view);
  const previews = await postPreviews(view, drafts);
  const editors = drafts.map((draft, index) => {
    const edit = refused.find(({ id }) => id === draft.id);
    return html`<section class="panel draft" aria-label="${draft.title}" data-editor>
      ${editor(view, draft, `draft-${index}`, edit)}
      <div class="preview">${previews[index]}</div>
    </section>`;
  });
  const none = approval
    ? emptyState('No draft is waiting', 'The next story that a cycle picks will wait here for you.')
    : emptyState(
        'Approval is off',
        html`Posts go out as they are written. To review each first, <a href="/settings#approval-group">turn approval on</a>.`,
      );
  const stranded = refused.filter(({ id }) => !drafts.some((draft) => draft.id === id));
  return {
    section: 'Approval',
    title: 'Approval',
    lead: approval
      ? `A draft goes out as soon as you approve it, and expires after ${counted(approvalHours, 'hour')}.`
      : undefined,
    body: html`${stranded.map(strandedEdit)}
      <form class="stack" method="post" data-guard ${refused.length > stranded.length && html`data-unsaved`}>${csrfField(view)}
        ${drafts.length > 0 ? editors : html`<div class="panel">${none}</div>`}
        ${await rejectedPanel(view)}
      </form>`,
  };
}

function editor(view: View, draft: Post, id: string, refused: RefusedEdit | undefined): Markup {
  const path = draftPath(draft);
  const box = postBox({
    id,
    name: TEXT_PREFIX + draft.id,
    text: refused?.text ?? draft.text,
    language: draft.language,
    problem: refused?.problem,
    previewPath: `${postPath(draft.id)}/preview`,
  });
  return html`<div class="editor">
    <h2 dir="auto">${draft.title}</h2>
    ${hidden(SHOWN_PREFIX + draft.id, draft.text)}${box}
    <div class="controls">
      <button class="primary" formaction="${path}/approve" data-needs-fit>Approve and post</button>
      <button formaction="${path}/edit" data-needs-fit>Save</button>
      <button class="danger" formaction="${path}/reject">Reject</button>
    </div>
    ${facts({
      Article: html`${outsideLink(draft.url, draft.publisher ?? hostOf(draft.url))} · <a href="${postPath(draft.id)}#block">block its site or subject</a>`,
      'Written by': html`${draft.editor}${draft.runId && html` · <a href="${cyclePath(draft.runId)}">why this story</a>`}`,
      Expires: moment(view, draft.createdAt + approvalMs(view.settings)),
    })}
  </div>`;
}

/** The draft was decided elsewhere, or expired, while the operator typed. */
function strandedEdit({ id, text, problem }: RefusedEdit): Markup {
  const body = html`<p class="over">${problem}</p><pre dir="auto">${text}</pre>`;
  return panel('Your wording, which was not used', body, html`<a href="${postPath(id)}">See the post</a>`);
}

async function rejectedPanel(view: View): Promise<Markup | undefined> {
  const latest = await listPosts(view.store, { limit: REJECTED_SHOWN, status: 'rejected' });
  const rows = latest
    .filter(({ createdAt }) => createdAt >= view.now - approvalMs(view.settings))
    .map(
      (post) => html`<li><div><a href="${postPath(post.id)}" dir="auto">${post.title}</a></div>
        <button class="quiet" formaction="${draftPath(post)}/restore">Undo<span class="unseen"> the rejection of ${post.title}</span></button></li>`,
    );
  if (rows.length === 0) return undefined;
  const all = html`<a href="/posts?status=rejected">All rejected drafts</a>`;
  return panel('Lately rejected', html`<ul class="rows">${rows}</ul>`, all);
}

export function draftPath({ id }: Post): string {
  return `/drafts/${encodeURIComponent(id)}`;
}
