import { html } from 'hono/html';
import { type CycleLog, readCycleLog } from '../../cycle/cycle-log.ts';
import { postingObjection } from '../../cycle/publish/pace.ts';
import { localTime, startOfDay } from '../../runtime/clock.ts';
import { postingTimesSince } from '../../store/history.ts';
import { listPosts } from '../../store/post-pages.ts';
import { listRuns, type Run } from '../../store/runs.ts';
import { spendSince } from '../../store/spend.ts';
import { countPosts } from '../../store/statistics.ts';
import { capitalised, counted, figure } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { checkHealth, type Health } from '../health.ts';
import { cycleList } from '../parts/cycle-list.ts';
import {
  actionButton,
  emptyState,
  type Markup,
  type Mood,
  moment,
  notice,
  panel,
  readable,
  wallTime,
} from '../parts/elements.ts';
import { dollars, relativeTime } from '../parts/format.ts';
import type { Page } from '../parts/layout.ts';
import { cyclePath, POST_A_LINK } from '../parts/links.ts';
import { postPreviews } from '../parts/post-preview.ts';
import { whyForm } from '../parts/why-form.ts';
import { watchedFeeds } from '../watched-feeds.ts';

const POSTS_SHOWN = 3;
const CYCLES_SHOWN = 12;
const RELOAD_SECONDS = 3;

const HEALTH: Record<Health, [label: string, mood: Mood]> = {
  ok: ['Healthy', 'good'],
  paused: ['Paused', 'warn'],
  failing: ['Failing', 'bad'],
  overdue: ['Overdue', 'bad'],
  'store-unreachable': ['Store unreachable', 'bad'],
};

export async function overviewPage(view: View): Promise<Page> {
  const { store, supervisor } = view;
  // Read first: a cycle that ends while the page is being made must still bring a reload.
  const { isRunning } = supervisor.pulse();
  const health = await checkHealth(view);
  const runs = await listRuns(store, { limit: CYCLES_SHOWN });
  const cycleLog = runs[0] && (await readCycleLog(store, runs[0].id));
  return {
    section: 'Overview',
    title: 'Overview',
    head: isRunning ? html`<meta http-equiv="refresh" content="${RELOAD_SECONDS}">` : undefined,
    controls: html`${POST_A_LINK}${health === 'paused' ? actionButton(view, '/resume', 'Resume') : actionButton(view, '/pause', 'Pause')}
      ${isRunning ? html`<button class="primary" disabled>Running…</button>` : actionButton(view, '/run', 'Run now', 'primary')}`,
    body: html`${await concerns(view, cycleLog)}
      <dl class="tiles">${healthTile(view, health, runs[0])}${nextTile(view, isRunning)}${await todayTiles(view)}</dl>
      <div class="split">
        ${await postsPanel(view, cycleLog)}
        <div class="stack">
          ${panel('Latest cycles', cycleList(view, runs), html`<a href="/cycles">All cycles</a>`)}
          ${runs.length > 0 && !isRunning && whyForm()}
        </div>
      </div>`,
  };
}

async function postsPanel(view: View, latest: CycleLog | undefined): Promise<Markup> {
  if (view.mode === 'dry-run' && latest?.dryRun && latest.post) {
    const preview = await postPreviews(view, [latest.post], { isStored: false });
    return panel('What the last cycle would have posted', html`${preview}`);
  }
  const posts = await postPreviews(view, await listPosts(view.store, { limit: POSTS_SHOWN, status: 'posted' }));
  const none = emptyState('Nothing has been posted yet', 'Posts appear here as followers see them on Bluesky.');
  return panel('Latest posts', posts.length > 0 ? html`${posts}` : none, html`<a href="/posts">All posts</a>`);
}

function tile(name: string, value: string | Markup, detail: string | Markup): Markup {
  return html`<div class="panel"><dt>${name}</dt><dd class="value">${value}</dd><dd class="small">${detail}</dd></div>`;
}

function healthTile(view: View, health: Health, latest: Run | undefined): Markup {
  const [label, mood] = HEALTH[health];
  const { failuresInARow } = view.supervisor.pulse();
  const lastHeard = latest ? html`Last cycle ${moment(view, latest.finishedAt)}` : 'Waiting for the first cycle';
  const detail = failuresInARow > 0 ? `${counted(failuresInARow, 'failed cycle')} in a row` : lastHeard;
  return tile('Health', html`<span class="light ${mood}"></span>${label}`, detail);
}

function nextTile(view: View, isRunning: boolean): Markup {
  const at = view.supervisor.nextAt();
  if (isRunning) return tile('Next cycle', 'Running now', 'This page reloads until it ends');
  if (at === undefined) return tile('Next cycle', 'On request', 'Press “Run now”');
  return tile('Next cycle', capitalised(relativeTime(at, view.now)), `${wallTime(view, at)} ${view.settings.timeZone}`);
}

async function todayTiles({ store, settings, now }: View): Promise<Markup> {
  const { timeZone, dailyCap, dailyUsd } = settings;
  const posted = await postingTimesSince(store, startOfDay(now, timeZone));
  const [{ costUsd, calls } = { costUsd: 0, calls: 0 }] = await spendSince(store, localTime(now, timeZone).day);
  return html`${tile('Posts today', figure(posted.length), dailyCap > 0 ? `of at most ${dailyCap}` : 'No daily cap')}
    ${tile('Spend today', dollars(costUsd), `of ${dollars(dailyUsd)} · ${counted(calls, 'model call')}`)}`;
}

/** What the operator may have to act on, the gravest first. */
async function concerns(view: View, cycleLog: CycleLog | undefined): Promise<Markup> {
  const objection = view.mode === 'dry-run' ? undefined : await postingObjection(view);
  const queued = await countPosts(view.store, 'queued');
  const { feeds } = await watchedFeeds(view);
  const failing = feeds.filter(({ health }) => health?.failures).length;
  return html`
    ${cycleLog?.outcome === 'failed' && notice('bad', html`The last cycle failed. ${readable(view, cycleLog.reason)} <a href="${cyclePath(cycleLog.id)}">See its report</a>`)}
    ${cycleLog?.notices.map((message) => notice('warn', readable(view, message)))}
    ${queued > 0 && notice('warn', html`The outbox holds ${counted(queued, 'unsent post')}. <a href="/posts?status=queued">See the outbox</a>`)}
    ${failing > 0 && notice('warn', html`${failing} of ${counted(feeds.length, 'feed')} could not be read. <a href="/feeds">See the feeds</a>`)}
    ${view.settingsNotice && notice('warn', view.redact(view.settingsNotice))}
    ${objection && notice('info', `No cycle will post just now. ${readable(view, objection)}`)}`;
}
