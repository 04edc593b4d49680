import { html } from 'hono/html';
import { webUrl } from '../../net/canonical.ts';
import type { Markup } from './elements.ts';

export const POST_A_LINK: Markup = html`<a class="button" href="/links">Post a link</a>`;

export function postPath(id: string): string {
  return `/posts/${encodeURIComponent(id)}`;
}

export function cyclePath(id: string): string {
  return `/cycles/${encodeURIComponent(id)}`;
}

/** Every link to another site is made here. Anything but http and https, such as `javascript:`, is left as text. */
export function outsideLink(url: string | null, label: string | Markup): Markup {
  const href = url === null ? undefined : webUrl(url)?.href;
  return href ? html`<a href="${href}" rel="noreferrer noopener" target="_blank">${label}</a>` : html`${label}`;
}

export function hostOf(url: string | null): string {
  return webUrl(url ?? '')?.host.replace(/^www\./, '') ?? '';
}

/** `query` is that of this page. */
export function pager(path: string, query: Record<string, string | number | undefined>, page: Place): Markup {
  function address(cursor?: string): string {
    const given = Object.entries({ ...query, cursor }).filter(([, value]) => value !== undefined);
    return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
  }
  if (page.isFirst && !page.cursor) return html``;
  return html`<nav class="pager" aria-label="Pages">
    ${!page.isFirst && html`<a class="button" href="${address()}">Newest</a>`}
    ${page.cursor && html`<a class="button" rel="next" href="${address(page.cursor)}">Older</a>`}
  </nav>`;
}

interface Place {
  isFirst: boolean;
  /** Of the next page. */
  cursor: string | null;
}
