import { html } from 'hono/html';
import { trackingMs } from '../../cycle/collect.ts';
import { type RunningDevelopment, type RunningStory, runningStories } from '../../history/running-stories.ts';
import { HOUR_MS } from '../../runtime/clock.ts';
import type { Item } from '../../store/items.ts';
import type { Post } from '../../store/posts.ts';
import { counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { badge, emptyState, type Markup, moment, panel, postThisButton, standingBadge } from '../parts/elements.ts';
import type { Page } from '../parts/layout.ts';
import { outsideLink, postPath } from '../parts/links.ts';

const STORIES_SHOWN = 60;
/** Of a long story, the latest developments that were not posted. All that were posted are shown. */
const UNPOSTED_SHOWN = 6;
const OUTLETS_NAMED = 12;

export async function storiesPage(view: View): Promise<Page> {
  const all = await runningStories(view);
  const biggest = new Set(all.toSorted((a, b) => weightOf(b) - weightOf(a)).slice(0, STORIES_SHOWN));
  const stories = all.filter((story) => biggest.has(story));
  const hours = counted(Math.round(trackingMs(view.settings) / HOUR_MS), 'hour');
  const extent = all.length > stories.length ? `The ${stories.length} biggest of ${all.length} stories` : 'The stories';
  const developing = stories.filter(({ developments }) => developments.length > 1);
  const single = stories.filter((story) => !developing.includes(story)).flatMap(({ developments }) => developments);
  const rows = html`<ol class="rows">${single.map((development) => developmentRow(view, development))}</ol>`;
  const none = emptyState('No story is running', 'A story shows here once it has two reports or a post.');
  return {
    section: 'Stories',
    title: 'Stories',
    lead: `${extent} of the last ${hours}, the latest first. Each row is one development.`,
    body:
      stories.length > 0
        ? html`${developing.map((story) => storyPanel(view, story))}${single.length > 0 && panel('Stories with one development so far', rows)}`
        : html`<div class="panel">${none}</div>`,
  };
}

/** A post counts as two outlets. */
function weightOf({ outlets, developments }: RunningStory): number {
  return outlets + 2 * developments.flatMap(({ posts }) => posts).length;
}

function storyPanel(view: View, { developments, outlets, latestAt }: RunningStory): Markup {
  const [biggest] = developments.toSorted((a, b) => b.reports.length - a.reports.length);
  const unposted = developments.filter(({ posts }) => posts.length === 0).slice(-UNPOSTED_SHOWN);
  const shown = developments.filter((development) => development.posts.length > 0 || unposted.includes(development));
  const hidden = developments.length - shown.length;
  return html`<section class="panel">
    <header><h2 dir="auto">${biggest && headlineOf(biggest).title}</h2>
      <p class="small">${counted(developments.length, 'development')} · ${counted(outlets, 'outlet')} · latest ${moment(view, latestAt)}</p></header>
    <ol class="rows">${shown.map((development) => developmentRow(view, development))}</ol>
    ${hidden > 0 && html`<p class="small">And ${counted(hidden, 'earlier development')} with no post.</p>`}
  </section>`;
}

function developmentRow(view: View, development: RunningDevelopment): Markup {
  const { reports, posts, startedAt } = development;
  const { url, title } = headlineOf(development);
  const [post] = posts;
  const why = url && html` · <a href="/why?${new URLSearchParams({ link: url }).toString()}">Why not posted?</a>`;
  return html`<li>
    <div>${outsideLink(url, title)}
      <p class="small">${moment(view, startedAt)}${outletLinks(reports)}${!post && why}</p>
      ${posts.map((each) => toldLine(view, each))}</div>
    <div class="ends">${post ? standingBadge(post.status) : html`${badge('Not posted', 'plain')}${postThisButton(view, url, title)}`}</div>
  </li>`;
}

function headlineOf({ posts, reports }: RunningDevelopment): { url: string | null; title: string } {
  return posts[0] ?? reports[0] ?? { url: null, title: '' };
}

/** Each outlet once, leading to its latest report. */
function outletLinks(reports: Item[]): Markup {
  const latest = [...new Map(reports.map((report) => [report.outlet, report])).values()];
  const links = latest.slice(0, OUTLETS_NAMED).map(({ url, publisher }) => html` · ${outsideLink(url, publisher)}`);
  return html`${links}${latest.length > OUTLETS_NAMED && ` and ${latest.length - OUTLETS_NAMED} more`}`;
}

function toldLine(view: View, { id, status, text, title, quotesId, createdAt }: Post): Markup {
  const what = status === 'posted' ? (quotesId ? 'Told as an update' : 'Told') : 'Drafted';
  return html`<p><a href="${postPath(id)}">${what} ${moment(view, createdAt)}</a>: <span dir="auto">${text || title}</span></p>`;
}
