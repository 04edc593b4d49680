import { html } from 'hono/html';
import type { Post } from '../../store/posts.ts';
import { POST_STATUSES } from '../../store/tables.ts';
import type { View } from '../context.ts';
import { MAX_SEARCH_CHARACTERS, type PostsQuery, pageOfPosts } from '../paging.ts';
import { emptyState, type Markup, standingBadge, standingLabel, wallTime } from '../parts/elements.ts';
import type { Page } from '../parts/layout.ts';
import { hostOf, POST_A_LINK, pager, postPath } from '../parts/links.ts';

export async function postsPage(view: View, query: PostsQuery): Promise<Page> {
  const { q, status, limit } = query;
  const { posts, cursor } = await pageOfPosts(view.store, query);
  const options = POST_STATUSES.map(
    (value) => html`<option value="${value}" ${value === status && html`selected`}>${standingLabel(value)}</option>`,
  );
  const none =
    q || status
      ? emptyState(
          'No post matches',
          html`Every word must be in the text, headline or link. <a href="/posts">Show all posts</a>`,
        )
      : emptyState(
          'No posts yet',
          html`They appear as cycles write them. To bring in older ones, use <code>skydesk history import</code>.`,
        );
  return {
    section: 'Posts',
    title: 'Posts',
    lead: 'Everything that was drafted or published, newest first.',
    controls: POST_A_LINK,
    body: html`<form class="panel ask" action="/posts" role="search">
        <label class="wide">Search
          <input type="search" name="q" value="${q}" maxlength="${MAX_SEARCH_CHARACTERS}" placeholder="Words, a hashtag or a domain">
        </label>
        <label>Status <select name="status"><option value="">Any</option>${options}</select></label>
        <button>Search</button>
      </form>
      <div class="panel">${posts.length > 0 ? html`<ul class="rows">${posts.map((post) => row(view, post))}</ul>` : none}</div>
      ${pager('/posts', { q, status, limit }, { isFirst: !query.cursor, cursor })}`,
  };
}

function row(view: View, post: Post): Markup {
  const { id, title, text, url, publisher, topic, status } = post;
  const details = [wallTime(view, post.postedAt ?? post.createdAt), publisher ?? hostOf(url), topic];
  return html`<li>
    <div>
      <a href="${postPath(id)}" dir="auto">${title || text || url || id}</a>
      ${title && text && html`<p dir="auto">${text}</p>`}
      <p class="small">${details.filter(Boolean).join(' · ')}</p>
    </div>
    ${standingBadge(status)}
  </li>`;
}
