import { html } from 'hono/html';
import { webUrl } from '../../net/canonical.ts';
import { localTime } from '../../runtime/clock.ts';
import type { View } from '../context.ts';
import { relativeTime } from './format.ts';

/** HTML in which everything from outside has been escaped. Nothing in the desk makes it but the `html` tag. */
export type Markup = ReturnType<typeof html>;

export type Mood = 'good' | 'warn' | 'bad' | 'info' | 'plain';

const ISO_TIME = /(?<![\w/=-])\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z/g;

const STANDINGS: Record<string, [label: string, mood: Mood]> = {
  posted: ['Posted', 'good'],
  awaiting: ['Awaiting approval', 'info'],
  'awaiting-approval': ['Drafted', 'info'],
  queued: ['In the outbox', 'info'],
  'dry-run': ['Dry run', 'info'],
  'nothing-to-post': ['No post', 'plain'],
  rejected: ['Rejected', 'plain'],
  expired: ['Expired', 'plain'],
  dropped: ['Dropped', 'warn'],
  retracted: ['Retracted', 'warn'],
  failed: ['Failed', 'bad'],
};

export function badge(label: string, mood: Mood): Markup {
  return html`<span class="badge ${mood}">${label}</span>`;
}

/** Of a post's status or a cycle's outcome. */
export function standingLabel(standing: string): string {
  return STANDINGS[standing]?.[0] ?? standing;
}

export function standingBadge(standing: string): Markup {
  return badge(standingLabel(standing), STANDINGS[standing]?.[1] ?? 'plain');
}

export function panel(heading: string, body: Markup, aside?: string | Markup): Markup {
  return html`<section class="panel">
    <header><h2>${heading}</h2>${aside && html`<p class="small">${aside}</p>`}</header>${body}
  </section>`;
}

export function emptyState(heading: string, advice: string | Markup): Markup {
  return html`<div class="empty"><p><strong>${heading}</strong></p><p>${advice}</p></div>`;
}

export function notice(mood: Mood, body: string | Markup): Markup {
  return html`<p class="notice ${mood}">${body}</p>`;
}

/** Facts without a value are left out. */
export function facts(entries: Record<string, string | Markup | null | undefined>): Markup {
  const rows = Object.entries(entries).map(
    ([name, value]) => value && html`<div><dt>${name}</dt><dd>${value}</dd></div>`,
  );
  return html`<dl class="facts">${rows}</dl>`;
}

export function csrfField({ session }: View): Markup {
  return html`<input type="hidden" name="csrf" value="${session?.csrf}">`;
}

export function actionButton(
  view: View,
  path: string,
  label: string,
  kind: '' | 'primary' | 'danger' | 'quiet' = '',
): Markup {
  return html`<form method="post" action="${path}">${csrfField(view)}<button class="${kind}">${label}</button></form>`;
}

/** Leads to a preview of the story, from which it can be posted. */
export function postThisButton(view: View, link: string | null | undefined, title: string): Markup | undefined {
  if (!link || !webUrl(link)) return undefined;
  return html`<form method="post" action="/links">${csrfField(view)}<input type="hidden" name="link" value="${link}">
    <button class="quiet" data-busy="Reading the page…" aria-label="Post this: ${title}">Post this</button></form>`;
}

/** As "4 Mar, 09:30", in the operator's time zone. The year is given when it is not this one. */
export function wallTime({ settings: { timeZone }, now }: View, at: number): string {
  const isThisYear = localTime(at, timeZone).day.slice(0, 4) === localTime(now, timeZone).day.slice(0, 4);
  const day = { day: 'numeric', month: 'short', year: isThisYear ? undefined : 'numeric' } as const;
  return new Date(at).toLocaleString('en-GB', { timeZone, ...day, hour: '2-digit', minute: '2-digit' });
}

/** A message from the store, which keeps its times in UTC and in ISO form, as the operator should read it. */
export function readable(view: View, message: string): string {
  return view.redact(message).replace(ISO_TIME, (time) => {
    const at = Date.parse(time);
    return Number.isNaN(at) ? time : `${wallTime(view, at)} ${view.settings.timeZone}`;
  });
}

export function moment(view: View, at: number): Markup {
  const [exact, wall] = [new Date(at).toISOString(), wallTime(view, at)];
  return html`<time datetime="${exact}" title="${wall} ${view.settings.timeZone}">${relativeTime(at, view.now)}</time>`;
}
