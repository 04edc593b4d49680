import { html } from 'hono/html';
import { z } from 'zod';
import { localTime, startOfDay } from '../../runtime/clock.ts';
import { sumOf } from '../../runtime/sum.ts';
import { followerHistory } from '../../store/engagement.ts';
import { spendSince } from '../../store/spend.ts';
import { postsBySlot, type Slot, tallyPosts } from '../../store/statistics.ts';
import { counted, figure } from '../../text/phrasing.ts';
import { columnChart, lineChart } from '../charts/by-day.ts';
import { outletsPanel, topicsPanel } from '../charts/shares.ts';
import type { View } from '../context.ts';
import { emptyState, type Markup, panel } from '../parts/elements.ts';
import { dollars } from '../parts/format.ts';
import type { Page } from '../parts/layout.ts';

const SPANS = ['7', '30', '90'] as const;
const LEAST_DOLLAR_STEP = 0.0001;

const TONES = [
  { name: 'Negative', colour: 'second', tone: 'negative' },
  { name: 'Neutral', colour: 'first', tone: 'neutral' },
  { name: 'Positive', colour: 'third', tone: 'positive' },
  { name: 'Not rated', colour: 'fourth', tone: null },
];

export const trendsQuery = z.object({ days: z.enum(SPANS, `expected one of ${SPANS.join(', ')}`).default('7') });

export async function trendsPage(view: View, query: z.output<typeof trendsQuery>): Promise<Page> {
  const { store, settings, now } = view;
  const starts = dayStarts(now, Number(query.days), settings.timeZone);
  const days = starts.map((at) => localTime(at, settings.timeZone).day);
  const [since = now] = starts;
  const slots = await postsBySlot(store, since);
  const slotsByDay = starts.map((from, day) =>
    slots.filter(({ startsAt }) => startsAt >= from && startsAt < (starts[day + 1] ?? Number.POSITIVE_INFINITY)),
  );
  const spans = SPANS.map(
    (span) => html`<a href="/trends?days=${span}" aria-current="${String(span === query.days)}">${span} days</a>`,
  );
  return {
    section: 'Trends',
    title: 'Trends',
    lead: `${counted(
      sumOf(slots, ({ posts }) => posts),
      'post',
    )} in the last ${query.days} days.`,
    controls: html`<nav class="switch" aria-label="Period">${spans}</nav>`,
    body: html`<div class="split level">
      ${topicsPanel(await tallyPosts(store, 'topic', since), settings.topicShares)}
      ${outletsPanel(await tallyPosts(store, 'outlet', since), settings.maxOutletShare)}
      ${tonePanel(days, slotsByDay)}${engagementPanel(view, days, slotsByDay)}
      ${await followersPanel(view, days)}${await costPanel(view, days)}
    </div>`,
  };
}

/** When each of the last `count` days began, oldest first. */
function dayStarts(now: number, count: number, timeZone: string): number[] {
  const starts: number[] = [];
  for (let at = now; starts.length < count; at = Math.min(...starts) - 1) starts.unshift(startOfDay(at, timeZone));
  return starts;
}

function tonePanel(days: string[], slotsByDay: Slot[][]): Markup {
  const title = 'Posts by tone';
  const series = TONES.map((kind) => ({
    ...kind,
    values: slotsByDay.map((slots) => sumOf(slots, ({ tone, posts }) => (tone === kind.tone ? posts : 0))),
  })).filter(({ tone, values }) => tone !== null || values.some(Boolean));
  if (slotsByDay.flat().length === 0)
    return panel(title, emptyState('No posts in this period', 'Each day with posts gets a column.'));
  return panel(title, columnChart({ title, days, series, format: figure, unit: 1 }));
}

function engagementPanel({ mode }: View, days: string[], slotsByDay: Slot[][]): Markup {
  const title = 'Engagement';
  if (!slotsByDay.flat().some(({ rated }) => rated > 0)) {
    const why =
      mode === 'demo' ? 'Nobody sees the posts of a demo.' : 'Cycles read them from Bluesky once there are posts.';
    return panel(title, emptyState('No likes, reposts or replies have been counted', why));
  }
  const daily = (pick: (slot: Slot) => number): (number | undefined)[] =>
    slotsByDay.map((slots) => (slots.some(({ rated }) => rated > 0) ? sumOf(slots, pick) : undefined));
  const series = [
    { name: 'Likes', colour: 'first', values: daily(({ likes }) => likes) },
    { name: 'Reposts and quotes', colour: 'third', values: daily(({ reposts }) => reposts) },
    { name: 'Replies', colour: 'second', values: daily(({ replies }) => replies) },
  ];
  return panel(title, columnChart({ title, days, series, format: figure, unit: 1 }), 'By the day of the post');
}

async function followersPanel({ store, mode }: View, days: string[]): Promise<Markup> {
  const title = 'Followers';
  const history = await followerHistory(store, days[0] ?? '');
  const values = days.map((day) => history.find((row) => row.day === day)?.followers);
  const latest = values.findLast((value) => value !== undefined);
  if (latest === undefined) {
    const why = mode === 'demo' ? 'A demo has no account to follow.' : 'Cycles read the count from Bluesky each day.';
    return panel(title, emptyState('No follower count yet', why));
  }
  const series = [{ name: title, colour: 'first', values }];
  return panel(title, lineChart({ title, days, series, format: figure, unit: 1 }), `${figure(latest)} now`);
}

async function costPanel({ store }: View, days: string[]): Promise<Markup> {
  const title = 'Model cost';
  const spend = await spendSince(store, days[0] ?? '');
  if (spend.length === 0) {
    const why = html`The built-in editor is free. With <code>GEMINI_API_KEY</code> set, each day's cost shows here.`;
    return panel(title, emptyState('No model was called', why));
  }
  const values = days.map((day) => spend.find((row) => row.day === day)?.costUsd ?? 0);
  const series = [{ name: 'Cost', colour: 'first', values }];
  const total = `${dollars(sumOf(spend, (day) => day.costUsd))} for ${counted(
    sumOf(spend, (day) => day.calls),
    'call',
  )}`;
  return panel(title, columnChart({ title, days, series, format: dollars, unit: LEAST_DOLLAR_STEP }), total);
}
