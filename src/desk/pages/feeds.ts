import { html } from 'hono/html';
import { DAY_MS } from '../../runtime/clock.ts';
import { sumOf } from '../../runtime/sum.ts';
import type { FeedState } from '../../store/feeds.ts';
import { tallyPosts } from '../../store/statistics.ts';
import { capitalised, counted, figure } from '../../text/phrasing.ts';
import { bar } from '../charts/bars.ts';
import type { View } from '../context.ts';
import { badge, emptyState, type Markup, moment, readable } from '../parts/elements.ts';
import { percentage } from '../parts/format.ts';
import type { Page } from '../parts/layout.ts';
import { hostOf } from '../parts/links.ts';
import { type WatchedFeed, watchedFeeds } from '../watched-feeds.ts';

const SHARE_DAYS = 30;

export async function feedsPage(view: View): Promise<Page> {
  const tally = await tallyPosts(view.store, 'feedUrl', view.now - SHARE_DAYS * DAY_MS);
  const posts = new Map(tally.map(({ value, posts }) => [value, posts]));
  const total = sumOf(tally, ({ posts }) => posts);
  const feeds = (await watchedFeeds(view))
    .map((feed) => ({ ...feed, posts: posts.get(feed.url) ?? 0, failures: feed.health?.failures ?? 0 }))
    .sort((a, b) => b.failures - a.failures || b.posts - a.posts);
  const failing = feeds.filter(({ failures }) => failures > 0).length;
  const rows = feeds.map(
    (feed) => html`<tr>${healthCells(view, feed)}
      <td data-label="Share of posts"><div class="share">${bar(feed.posts, total)}
        <span class="number">${percentage(feed.posts, total)} <span class="small">${counted(feed.posts, 'post')}</span></span></div></td>
    </tr>`,
  );
  const headings = ['Feed', 'Health', 'Last answered', 'Items', 'Share of posts'];
  const table = html`<table class="feeds">
    <thead><tr>${headings.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
  const none = emptyState('No feeds to show', html`Check <code>SKYDESK_FEEDS</code> with <code>skydesk doctor</code>.`);
  return {
    section: 'Feeds',
    title: 'Feeds',
    lead: `${counted(feeds.length, 'feed')}, ${failing || 'none'} failing. Shares are of the last ${SHARE_DAYS} days' posts.`,
    body: html`<div class="panel">${feeds.length > 0 ? table : none}</div>`,
  };
}

function healthCells(view: View, { url, title, topic, health }: WatchedFeed): Markup {
  const retry = health?.retryAt && health.retryAt > view.now && html` Next try ${moment(view, health.retryAt)}.`;
  const error = health?.lastError && capitalised(readable(view, health.lastError)).replace(/\.?$/, '.');
  return html`<th scope="row">
      <strong dir="auto">${title ?? hostOf(url)}</strong>
      <p class="small">${view.redact(url)}${topic && ` · ${topic}`}</p>
      ${error && html`<p class="over">${error}${retry || undefined}</p>`}
    </th>
    <td data-label="Health">${healthBadge(health)}</td>
    <td data-label="Last answered">${health?.succeededAt ? moment(view, health.succeededAt) : 'Never'}</td>
    <td data-label="Items">${figure(health?.itemCount ?? 0)}</td>`;
}

function healthBadge(health: FeedState | undefined): Markup {
  if (!health) return badge('Not tried yet', 'plain');
  if (health.failures > 0) return badge(counted(health.failures, 'failure'), 'bad');
  return health.itemCount > 0 ? badge('Working', 'good') : badge('Empty', 'warn');
}
