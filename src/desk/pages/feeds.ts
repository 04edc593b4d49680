import { html } from 'hono/html';
import type { OwnList } from '../../collect/own-list.ts';
import { describeAddress } from '../../collect/poll.ts';
import { DAY_MS } from '../../runtime/clock.ts';
import { shownAddress, withoutFeedSecrets } from '../../runtime/feed-secrets.ts';
import { sumOf } from '../../runtime/sum.ts';
import { type FeedAddress, type FeedState, feedAddresses } from '../../store/feeds.ts';
import { tallyPosts } from '../../store/statistics.ts';
import { capitalised, counted, figure } from '../../text/phrasing.ts';
import { bar } from '../charts/bars.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { actionButton, badge, csrfField, emptyState, type Markup, moment, readable } from '../parts/elements.ts';
import { percentage } from '../parts/format.ts';
import type { Page } from '../parts/layout.ts';
import { addingPanel, sourceControls } from '../parts/source-forms.ts';
import { feedName, type WatchedFeed, watchedFeeds } from '../watched-feeds.ts';

const SHARE_DAYS = 30;

/** `typed` is what a form on this page held when it was refused. */
export async function feedsPage(view: View, typed: Fields = {}): Promise<Page> {
  const tally = await tallyPosts(view.store, 'feedUrl', view.now - SHARE_DAYS * DAY_MS);
  const posts = new Map(tally.map(({ value, posts }) => [value, posts]));
  const total = sumOf(tally, ({ posts }) => posts);
  const addresses = await feedAddresses(view.store);
  const { list, feeds: listed } = await watchedFeeds(view);
  const feeds = listed
    .map((feed) => ({ ...feed, posts: posts.get(feed.url) ?? 0, failures: feed.health?.failures ?? 0 }))
    .sort((a, b) => b.failures - a.failures || b.posts - a.posts);
  const failing = feeds.filter(({ failures }) => failures > 0).length;
  const rows = feeds.map(
    (feed) => html`<tr>${nameCell(view, feed, addresses.get(feed.url), list)}${healthCells(view, feed)}
      <td data-label="Share of posts"><div class="share">${bar(feed.posts, total)}
        <span class="number">${percentage(feed.posts, total)} <span class="small">${counted(feed.posts, 'post')}</span></span></div></td>
    </tr>`,
  );
  const headings = ['Feed', 'Health', 'Last answered', 'Items', 'Share of posts'];
  const table = html`<table class="feeds">
    <thead><tr>${headings.map((name) => html`<th scope="col">${name}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`;
  const none = emptyState('No feeds to show', 'A source shows here once it is in the list.');
  return {
    section: 'Feeds',
    title: 'Feeds',
    lead: `${counted(feeds.length, 'feed')}, ${failing || 'none'} failing. Shares are of the last ${SHARE_DAYS} days' posts.`,
    controls: feeds.some(({ url, fixed }) => !fixed && addresses.get(url)?.cause === 'moved')
      ? actionButton(view, '/feeds/update', 'Save the moved feeds’ addresses')
      : undefined,
    body: html`${addingPanel(view, list, typed)}
      <form class="panel" method="post">${csrfField(view)}${feeds.length > 0 ? table : none}</form>`,
  };
}

function nameCell(view: View, feed: WatchedFeed, address: FeedAddress | undefined, list: OwnList): Markup {
  const { url, topic, onBeat, health } = feed;
  const retry = health?.retryAt && health.retryAt > view.now && html` Next try ${moment(view, health.retryAt)}.`;
  const error =
    health?.lastError && capitalised(readable(view, withoutFeedSecrets(health.lastError, url))).replace(/\.?$/, '.');
  return html`<th scope="row">
      <strong dir="auto">${feedName(feed)}</strong> ${onBeat && badge('On the beat', 'info')}
      <p class="small">${view.redact(shownAddress(url))}${topic && ` · ${topic}`}</p>
      ${address && html`<p class="small">It ${describeAddress(address)}.</p>`}
      ${error && html`<p class="over">${error}${retry || undefined}</p>`}
      ${sourceControls(view, feed, list)}
    </th>`;
}

function healthCells(view: View, { health }: WatchedFeed): Markup {
  return html`<td data-label="Health">${healthBadge(health)}</td>
    <td data-label="Last answered">${health?.succeededAt ? moment(view, health.succeededAt) : 'Never'}</td>
    <td data-label="Items">${figure(health?.itemCount ?? 0)}</td>`;
}

function healthBadge(health: FeedState | undefined): Markup {
  if (!health) return badge('Not tried yet', 'plain');
  if (health.failures > 0) return badge(counted(health.failures, 'failure'), 'bad');
  return health.itemCount > 0 ? badge('Working', 'good') : badge('Empty', 'warn');
}
