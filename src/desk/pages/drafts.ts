import { html } from 'hono/html';
import { MAX_POST_GRAPHEMES } from '../../compose/post-text.ts';
import { waitingDrafts } from '../../cycle/approve.ts';
import { approvalMs } from '../../cycle/pace.ts';
import type { Post } from '../../store/posts.ts';
import { graphemeCount } from '../../text/length.ts';
import { counted } from '../../text/phrasing.ts';
import { assetPath } from '../assets.ts';
import type { View } from '../context.ts';
import { csrfField, emptyState, facts, type Markup, moment } from '../parts/elements.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath, hostOf, outsideLink } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';

/** Wording that the operator sent and that was not accepted. */
interface RefusedEdit {
  id: string;
  text: string | undefined;
  problem: string;
}

export async function draftsPage(view: View, refused?: RefusedEdit): Promise<Page> {
  const { approval, approvalHours } = view.settings;
  const drafts = await waitingDrafts(view);
  const previews = await postPreviews(view, drafts);
  const editors = drafts.map(
    (draft, index) => html`<section class="panel draft" aria-label="${draft.title}">
      ${editor(view, draft, `count-${index}`, refused?.id === draft.id ? refused : undefined)}
      <div class="preview">${previews[index]}</div>
    </section>`,
  );
  const none = approval
    ? emptyState('No draft is waiting', 'The next story that a cycle picks will wait here for you.')
    : emptyState(
        'Approval is off',
        html`Posts go out as they are written. To review each first, set <code>SKYDESK_APPROVAL=true</code>.`,
      );
  return {
    section: 'Approval',
    title: 'Approval',
    lead: approval
      ? `A draft goes out as soon as you approve it, and expires after ${counted(approvalHours, 'hour')}.`
      : undefined,
    head: html`<script type="module" src="${assetPath('count.js')}"></script>`,
    body: drafts.length > 0 ? html`${editors}` : html`<div class="panel">${none}</div>`,
  };
}

function editor(view: View, draft: Post, countId: string, refused: RefusedEdit | undefined): Markup {
  const path = `/drafts/${encodeURIComponent(draft.id)}`;
  const text = refused?.text ?? draft.text;
  return html`<form method="post" action="${path}/edit">
    ${csrfField(view)}
    <h2 dir="auto">${draft.title}</h2>
    <label>Text of the post
      <textarea name="text" rows="6" dir="auto" lang="${draft.language}" required aria-describedby="${countId}"
        data-limit="${MAX_POST_GRAPHEMES}" ${refused && html`autofocus`}>${text}</textarea>
    </label>
    <p class="small under"><span>Hashtags become links. Addresses and @names stay plain text.</span>
      <output id="${countId}">${graphemeCount(text)} / ${MAX_POST_GRAPHEMES}</output></p>
    ${refused && html`<p class="over">${refused.problem}</p>`}
    <div class="controls">
      <button class="primary" formaction="${path}/approve" data-needs-fit>Approve and post</button>
      <button data-needs-fit>Save</button>
      <button class="danger" formaction="${path}/reject" formnovalidate>Reject</button>
    </div>
    ${facts({
      Article: outsideLink(draft.url, draft.publisher ?? hostOf(draft.url)),
      'Written by': html`${draft.editor}${draft.runId && html` · <a href="${cyclePath(draft.runId)}">why this story</a>`}`,
      Expires: moment(view, draft.createdAt + approvalMs(view.settings)),
    })}
  </form>`;
}
