import { html } from 'hono/html';
import { canAmend } from '../../app/amend.ts';
import { DESTINATION_TITLES } from '../../publish/destination.ts';
import { type DeliveryRow, deliveriesOf } from '../../store/deliveries.ts';
import { amendmentsOf, findPost, type Post } from '../../store/posts.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { blockingPanel } from '../parts/blocking.ts';
import {
  actionButton,
  csrfField,
  facts,
  type Markup,
  panel,
  readable,
  standingBadge,
  wallTime,
} from '../parts/elements.ts';
import { postBox } from '../parts/fields.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath, hostOf, outsideLink, postPath } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';
import { draftPath } from './drafts.ts';

const ORIGINS: Record<Post['origin'], string> = {
  operator: 'Posted by the operator',
  cycle: 'A cycle',
  account: 'Found on the account',
  import: 'Imported',
};

const AMENDMENTS = [
  {
    field: 'correction',
    verb: 'correct',
    summary: 'Correct it with a reply',
    effect: 'The post stays, with its likes and replies, and your correction is posted beneath it.',
    button: 'Post the correction',
  },
  {
    field: 'replacement',
    verb: 'replace',
    summary: 'Replace it',
    effect: 'A new post goes out with the same link. Then this one is deleted, with its likes and reposts.',
    button: 'Replace the post',
  },
] as const;

const DELIVERY_STATES: Record<DeliveryRow['state'], string> = {
  pending: 'Not sent yet',
  sending: 'Under way',
  sent: 'Sent',
  failed: 'Refused',
  dropped: 'Not there',
};

/** `typed` is what a form on this page held when it was refused. */
export async function postPage(view: View, id: string, typed: Fields = {}): Promise<Page | undefined> {
  const post = await findPost(view.store, id);
  if (!post) return undefined;
  const deliveries = await deliveriesOf(view.store, id);
  const amendments = await amendmentsOf(view.store, id);
  const canRetract = post.status === 'queued' || (post.status === 'posted' && post.uri !== null);
  const details = facts({
    Article: post.url && outsideLink(post.url, post.publisher ?? (hostOf(post.url) || post.url)),
    Topic: post.topic,
    Tone: post.tone,
    'Written by': post.editor,
    Origin: post.runId
      ? html`<a href="${cyclePath(post.runId)}">${post.origin === 'operator' ? ORIGINS.operator : 'The cycle that chose it'}</a>`
      : ORIGINS[post.origin],
    Replaces: post.replacesId && html`<a href="${postPath(post.replacesId)}">An earlier post</a>`,
    Written: wallTime(view, post.createdAt),
    Published: post.postedAt === null ? null : wallTime(view, post.postedAt),
    ...Object.fromEntries(deliveries.map((row) => [DESTINATION_TITLES[row.destination], delivery(view, row)])),
    Id: html`<code>${post.id}</code>`,
  });
  return {
    section: 'Posts',
    title: post.title || (post.correctsId ? 'Correction' : 'Post'),
    lead: html`${standingBadge(post.status)} ${readable(view, post.reason ?? '')}`,
    controls: draftControl(view, post),
    body: html`<div class="split">
      <div class="stack">
        ${panel('As Bluesky shows it', html`${await postPreviews(view, [post])}`)}
        ${amendments.length > 0 && panel('Corrections and replacements', html`${await postPreviews(view, amendments)}`)}
      </div>
      <div class="stack">
        ${panel('Details', details)}
        ${AMENDMENTS.map((kind) => (canAmend(post) || kind.field in typed) && amendment(view, post, kind, typed[kind.field]))}
        ${canRetract && retraction(view, id)}
        ${post.url && (await blockingPanel(view, post, typed))}
      </div>
    </div>`,
  };
}

function draftControl(view: View, post: Post): Markup | undefined {
  if (post.status === 'rejected') return actionButton(view, `${draftPath(post)}/restore`, 'Undo the rejection');
  return post.status === 'awaiting' ? html`<a class="button primary" href="/drafts">Review the draft</a>` : undefined;
}

function amendment(view: View, post: Post, kind: (typeof AMENDMENTS)[number], typed: string | undefined): Markup {
  const { field, verb, summary, effect, button } = kind;
  const text = typed ?? (field === 'replacement' ? post.text : '');
  return html`<details class="panel" data-editor ${typed !== undefined && html`open`}><summary>${summary}</summary>
    <form class="editor" method="post" action="${postPath(post.id)}/${verb}" data-guard>${csrfField(view)}
      <p>${effect}</p>
      ${postBox({ id: field, label: `Text of the ${field}`, text, language: post.language })}
      <div class="controls"><button class="primary" data-needs-fit>${button}</button></div>
    </form>
  </details>`;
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
