import { html } from 'hono/html';
import type { LinkPreview } from '../../app/post-link.ts';
import { capitalised } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { csrfField, facts, notice, panel, readable } from '../parts/elements.ts';
import { checkbox, field, hidden, postBox } from '../parts/fields.ts';
import type { Page } from '../parts/layout.ts';
import { hostOf, outsideLink, postPath } from '../parts/links.ts';
import { postPreview, quotedPost } from '../parts/post-preview.ts';

const HEADING = {
  section: 'Posts',
  title: 'Post a link',
  lead: 'You see the post first. The beat, the pace and a pause do not hold it back.',
} as const;

export function previewPath(id: string): string {
  return `/links/${id}`;
}

/** `text` is wording that was typed for a preview which is gone. */
export function linkPage(view: View, link = '', text?: string): Page {
  const hint =
    'The page is read and a post is written, for you to check and edit. With a model, that spends a few calls of today’s budget.';
  const input = field(
    { id: 'link', label: 'Link of an article', hint },
    (ties) =>
      html`<input name="link" value="${link}" ${ties} inputmode="url" autocomplete="off" spellcheck="false" required placeholder="https://">`,
  );
  return {
    ...HEADING,
    body: html`<form class="panel editor" method="post" action="/links">${csrfField(view)}${input}
        <div class="controls"><button class="primary" data-busy="Reading the page…">Preview</button></div>
      </form>
      ${text && panel('Your wording, which was not used', html`<pre dir="auto">${text}</pre>`)}
      <p class="small">To post news that the bot has seen, choose “Post this” among the <a href="/stories">stories</a> or in a <a href="/cycles">cycle’s</a> shortlist.</p>`,
  };
}

export async function previewPage(
  view: View,
  id: string,
  { draft: { post, jpeg }, pageObjection, repeat }: LinkPreview,
  refused?: { text: string | undefined; canForce: boolean; alone: boolean },
): Promise<Page> {
  const path = previewPath(id);
  const mustForce = Boolean(pageObjection || repeat || refused?.canForce);
  const text = refused?.text ?? post.text;
  const quoted = await quotedPost(view, post);
  const objection = (reason: string) => capitalised(readable(view, reason)).replace(/\.?$/, '.');
  return {
    ...HEADING,
    body: html`${pageObjection && notice('warn', objection(pageObjection))}
      ${repeat && notice('warn', html`${objection(repeat.reason)} <a href="${postPath(repeat.postId)}">See the earlier post</a>`)}
      <section class="panel draft" data-editor>
        <form class="editor" method="post" action="${path}" data-guard>
          ${csrfField(view)}${hidden('link', post.url ?? '')}${hidden('force', String(mustForce))}
          <h2 dir="auto">${post.title}</h2>
          ${postBox({ id: 'link', text, language: post.language, previewPath: `${path}/preview` })}
          ${quoted && checkbox('alone', 'It is no update: post it without the quote', refused?.alone)}
          <div class="controls">
            <button class="primary" data-needs-fit data-busy="Posting…">${mustForce ? 'Post anyway' : 'Post now'}</button>
            <a class="button" href="/links">Cancel</a>
          </div>
          ${facts({ Article: outsideLink(post.url, post.publisher ?? hostOf(post.url)), 'Written by': post.editor })}
        </form>
        <div class="preview">${postPreview(view, post, { isStored: false, quoted, picture: jpeg ? `${path}/picture` : undefined })}</div>
      </section>`,
  };
}
