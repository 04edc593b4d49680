import { html } from 'hono/html';
import { HTTPException } from 'hono/http-exception';
import { type CycleLog, editorOf, type Funnel, readCycleLog } from '../../cycle/cycle-log.ts';
import { totalUsage } from '../../llm/call.ts';
import { capitalised, counted, figure } from '../../text/phrasing.ts';
import { barTable } from '../charts/bars.ts';
import type { View } from '../context.ts';
import { comparisonsPanel, shortlistPanel, skipsPanel } from '../parts/decisions.ts';
import { emptyState, facts, type Markup, notice, panel, readable, standingBadge, wallTime } from '../parts/elements.ts';
import { dollars, duration } from '../parts/format.ts';
import type { Page } from '../parts/layout.ts';
import { postPreviews } from '../parts/post-preview.ts';
import { whyForm } from '../parts/why-form.ts';

const FUNNEL_STEPS: [keyof Funnel, string][] = [
  ['items', 'Fresh items'],
  ['eligible', 'Past the filters'],
  ['stories', 'New stories'],
  ['shortlisted', 'Shortlisted'],
  ['chosen', 'Chosen'],
  ['fetched', 'Read in full'],
  ['written', 'Written'],
];

export async function cyclePage(view: View, id: string): Promise<Page> {
  const cycleLog = await readCycleLog(view.store, id);
  if (!cycleLog) throw noSuchCycle(view);
  const { post, outcome, dryRun, selection, comparisons, writing } = cycleLog;
  const reason = readable(view, cycleLog.reason);
  const preview = post
    ? html`${await postPreviews(view, [post], { isStored: !dryRun })}`
    : emptyState('No post came of this cycle', reason);
  const notes = [selection, ...comparisons, writing].flatMap((decision) => decision?.answer.notes ?? []);
  return {
    section: 'Cycles',
    title: `Cycle of ${wallTime(view, cycleLog.startedAt)}`,
    lead: html`${standingBadge(outcome)} ${reason}`,
    body: html`${[...new Set([...cycleLog.notices, ...notes])].map((message) => notice('warn', readable(view, message)))}
      <div class="split">
        <div class="stack">${funnelPanel(cycleLog)}${panel('Details', details(cycleLog))}</div>
        ${panel(dryRun ? 'What it would have posted' : 'The post, as written', preview)}
      </div>
      ${shortlistPanel(view, cycleLog)}${comparisonsPanel(cycleLog)}${skipsPanel(view, cycleLog)}${callsPanel(view, cycleLog)}${whyForm()}`,
  };
}

function noSuchCycle({ settings }: View): HTTPException {
  const message = `No stored cycle has that id. Reports are kept for ${counted(settings.keepReportsDays, 'day')}.`;
  return new HTTPException(404, { message });
}

function funnelPanel({ funnel }: CycleLog): Markup {
  const bars = FUNNEL_STEPS.map(([step, label]) => ({ label, value: funnel[step], text: figure(funnel[step]) }));
  const body =
    funnel.feeds > 0
      ? barTable('How many were left after each stage', bars)
      : emptyState('No feed was read', 'The cycle ended before it came to collecting.');
  return panel('From items to post', body);
}

function details(cycleLog: CycleLog): Markup {
  const { calls, inputTokens, outputTokens, costUsd } = totalUsage(cycleLog.calls);
  const feeds = Object.entries(cycleLog.feeds).filter(([, count]) => count > 0);
  return facts({
    Feeds: feeds.map(([status, count]) => `${figure(count)} ${status}`).join(', '),
    Editor: editorOf(cycleLog),
    Took: duration(cycleLog.finishedAt - cycleLog.startedAt),
    Models:
      calls > 0
        ? `${counted(calls, 'call')}, ${counted(inputTokens + outputTokens, 'token')}, ${dollars(costUsd)}`
        : null,
    Report: html`<a href="/api/cycles/${cycleLog.id}">As JSON</a>`,
  });
}

function callsPanel(view: View, { calls }: CycleLog): Markup {
  const entries = calls.map(({ task, model, prompt, reply, error, inputTokens, outputTokens, costUsd, durationMs }) => {
    const usage = `${figure(inputTokens)} tokens in, ${figure(outputTokens)} out · ${dollars(costUsd)} · ${duration(durationMs)}`;
    return html`<details class="fold">
      <summary>${capitalised(task)}${error && ' (failed)'} <span class="small">${model} · ${usage}</span></summary>
      ${error && notice('bad', readable(view, error))}
      <h3>Prompt</h3><pre tabindex="0">${prompt}</pre>
      ${reply && html`<h3>Reply</h3><pre tabindex="0">${reply}</pre>`}
    </details>`;
  });
  const none = html`<p class="small">No model was asked. When one is, each prompt and its reply are kept here.</p>`;
  return panel('Prompts and replies', calls.length > 0 ? html`${entries}` : none);
}
