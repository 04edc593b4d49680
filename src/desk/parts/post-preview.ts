import { isIP } from 'node:net';
import { html } from 'hono/html';
import { composeEdited } from '../../compose/post-text.ts';
import { webUrl } from '../../net/canonical.ts';
import { type Engagement, engagementOf } from '../../store/engagement.ts';
import { findPost, type Post } from '../../store/posts.ts';
import { picturedAmong } from '../../store/statistics.ts';
import { counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { type Markup, moment } from './elements.ts';
import { hostOf, outsideLink, postPath } from './links.ts';

/** Each post as Bluesky would show it. One that is not `isStored`, such as a dry run's, has no page to link to. */
export async function postPreviews(view: View, posts: Post[], { isStored = true } = {}): Promise<Markup[]> {
  const ids = posts.map(({ id }) => id);
  const pictured = await picturedAmong(view.store, ids);
  const counts = await engagementOf(view.store, ids);
  const quoted = await Promise.all(posts.map((post) => quotedPost(view, post)));
  return posts.map((post, index) => {
    const picture = pictured.has(post.id) ? `${postPath(post.id)}/picture` : undefined;
    return postPreview(view, post, { isStored, picture, counts: counts.get(post.id), quoted: quoted[index] });
  });
}

export async function quotedPost({ store }: View, { quotesId }: Post): Promise<Post | undefined> {
  return quotesId ? findPost(store, quotesId) : undefined;
}

interface PreviewParts {
  isStored: boolean;
  /** The path of the card's picture. */
  picture?: string;
  counts?: Engagement;
  quoted?: Post;
  /** In place of the post's own. */
  text?: Markup;
}

export function postPreview(view: View, post: Post, { isStored, picture, counts, quoted, text }: PreviewParts): Markup {
  const { blueskyHandle, bot } = view.settings;
  const name = blueskyHandle?.split('.')[0] ?? bot;
  const time = moment(view, post.postedAt ?? post.createdAt);
  return html`<article class="post">
    <span class="avatar" aria-hidden="true">${name.charAt(0).toUpperCase()}</span>
    <div>
      <p class="byline"><strong>${name}</strong> ${blueskyHandle && `@${blueskyHandle}`} ·
        ${isStored ? html`<a href="${postPath(post.id)}">${time}</a>` : time}</p>
      <p class="text" dir="auto" lang="${post.language}">${text ?? taggedText(post)}</p>
      ${post.url && linkCard(post, picture)}
      ${quoted && html`<p class="small">As an update, it quotes <a href="${postPath(quoted.id)}" dir="auto">${quoted.title || quoted.text}</a></p>`}
      ${post.correctsId && html`<p class="small">A reply to <a href="${postPath(post.correctsId)}">the post that it corrects</a></p>`}
      ${reactions(counts)}
    </div>
  </article>`;
}

/** The operator's edit of a post's text, as it would go out. Text that would be refused is shown plain. */
export function editedText(text: string, earlier: Post): Markup {
  const composed = composeEdited(text, earlier);
  return composed.kind === 'refused' ? html`${text}` : taggedText(composed);
}

/** Colours what the facets cover, and nothing else, so a facet that is out of place shows here as on Bluesky. */
export function taggedText({ text, facets }: Pick<Post, 'text' | 'facets'>): Markup {
  const bytes = Buffer.from(text);
  const pieces: (string | Markup)[] = [];
  let shown = 0;
  for (const { byteStart, byteEnd } of facets.map(({ index }) => index).sort((a, b) => a.byteStart - b.byteStart)) {
    if (byteStart < shown || byteEnd <= byteStart) continue;
    const tag = bytes.toString('utf8', byteStart, byteEnd);
    pieces.push(bytes.toString('utf8', shown, byteStart), html`<span class="tag">${tag}</span>`);
    shown = byteEnd;
  }
  return html`${pieces}${bytes.toString('utf8', shown)}`;
}

function linkCard({ url, title, description, publisher }: Post, picture: string | undefined): Markup {
  const isNameless = isIP(webUrl(url ?? '')?.hostname ?? '') !== 0;
  const content = html`
    ${picture && html`<img src="${picture}" alt="" width="1200" height="630" loading="lazy">`}
    <strong dir="auto">${title || url}</strong>
    ${description && html`<span class="description" dir="auto">${description}</span>`}
    <span class="domain">${(isNameless && publisher) || hostOf(url)}</span>`;
  return html`<div class="link-card">${outsideLink(url, content)}</div>`;
}

function reactions(counts: Engagement | undefined): Markup | undefined {
  if (!counts) return undefined;
  const { replies, reposts, quotes, likes } = counts;
  const parts = [counted(replies, 'reply', 'replies'), counted(reposts + quotes, 'repost'), counted(likes, 'like')];
  return html`<p class="small">${parts.join(' · ')}</p>`;
}
