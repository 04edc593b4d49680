import { html } from 'hono/html';
import { DESTINATION_TITLES } from '../../publish/destination.ts';
import { type DeliveryRow, deliveriesOf } from '../../store/deliveries.ts';
import { findPost, type Post } from '../../store/posts.ts';
import type { View } from '../context.ts';
import { actionButton, facts, type Markup, panel, readable, standingBadge, wallTime } from '../parts/elements.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath, hostOf, outsideLink, postPath } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';

const ORIGINS: Record<Post['origin'] | 'operator', string> = {
  operator: 'Posted by the operator',
  cycle: 'A cycle',
  account: 'Found on the account',
  import: 'Imported',
};

const DELIVERY_STATES: Record<DeliveryRow['state'], string> = {
  pending: 'Not sent yet',
  sending: 'Under way',
  sent: 'Sent',
  failed: 'Refused',
  dropped: 'Not there',
};

export async function postPage(view: View, id: string): Promise<Page | undefined> {
  const post = await findPost(view.store, id);
  if (!post) return undefined;
  const deliveries = await deliveriesOf(view.store, id);
  const canRetract = post.status === 'queued' || (post.status === 'posted' && post.uri !== null);
  const details = facts({
    Article: post.url && outsideLink(post.url, post.publisher ?? (hostOf(post.url) || post.url)),
    Topic: post.topic,
    Tone: post.tone,
    'Written by': post.editor,
    Origin: post.runId ? html`<a href="${cyclePath(post.runId)}">The cycle that chose it</a>` : ORIGINS[post.origin],
    Written: wallTime(view, post.createdAt),
    Published: post.postedAt === null ? null : wallTime(view, post.postedAt),
    ...Object.fromEntries(deliveries.map((row) => [DESTINATION_TITLES[row.destination], delivery(view, row)])),
    Id: html`<code>${post.id}</code>`,
  });
  return {
    section: 'Posts',
    title: post.title || 'Post',
    lead: html`${standingBadge(post.status)} ${readable(view, post.reason ?? '')}`,
    controls:
      post.status === 'awaiting' ? html`<a class="button primary" href="/drafts">Review the draft</a>` : undefined,
    body: html`<div class="split">
      ${panel('As Bluesky shows it', html`${await postPreviews(view, [post])}`)}
      <div class="stack">${panel('Details', details)}${canRetract && retraction(view, id)}</div>
    </div>`,
  };
}

function delivery(view: View, { state, remoteUrl, error }: DeliveryRow): Markup {
  if (view.mode === 'demo') return html`Not sent: this is a demo`;
  return html`${outsideLink(state === 'sent' ? remoteUrl : null, DELIVERY_STATES[state])}${error && `. ${readable(view, error)}`}`;
}

/** Folded away, so that it takes two deliberate steps even without JavaScript. */
function retraction(view: View, id: string): Markup {
  return html`<details class="panel confirm">
    <summary>Retract this post</summary>
    <p>It is deleted wherever it was published, and its story is not posted again. This cannot be undone.</p>
    ${actionButton(view, `${postPath(id)}/retract`, 'Delete the post', 'danger')}
  </details>`;
}
