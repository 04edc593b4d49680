import { html } from 'hono/html';
import { explainLink } from '../../history/explain.ts';
import { InputError } from '../../runtime/errors.ts';
import { findPost } from '../../store/posts.ts';
import type { View } from '../context.ts';
import { type Markup, notice, panel, readable } from '../parts/elements.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';
import { whyForm } from '../parts/why-form.ts';

export async function whyPage(view: View, link: string): Promise<Page> {
  return {
    section: 'Cycles',
    title: 'Trace a link',
    lead: 'Tracking parameters, www and AMP make no difference to the answer.',
    body: html`${whyForm(link)}${link && (await answer(view, link).catch(asNotice))}`,
  };
}

async function answer(view: View, link: string): Promise<Markup> {
  const { answer, cycleId, postId } = await explainLink(view, link);
  const post = postId === undefined ? undefined : await findPost(view.store, postId);
  const cycle = cycleId && html`<a href="${cyclePath(cycleId)}">The cycle that decided</a>`;
  return html`<div class="split">
    ${panel('What happened', html`<p class="answer">${readable(view, answer)}</p>`, cycle)}
    ${post && panel('The post that covers it', html`${await postPreviews(view, [post])}`)}
  </div>`;
}

function asNotice(error: unknown): Markup {
  if (!(error instanceof InputError)) throw error;
  return notice('bad', error.message);
}
