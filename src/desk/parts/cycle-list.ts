import { html } from 'hono/html';
import type { Run } from '../../store/runs.ts';
import type { View } from '../context.ts';
import { emptyState, type Markup, readable, standingBadge, wallTime } from './elements.ts';
import { dollars, duration } from './format.ts';
import { cyclePath } from './links.ts';

export function cycleList(view: View, runs: Run[]): Markup {
  if (runs.length === 0) {
    return emptyState('No cycle has finished yet', 'Each leaves a report of what it chose, and why.');
  }
  const rows = runs.map(({ id, outcome, summary, startedAt, finishedAt, editor, costUsd }) => {
    const details = [
      wallTime(view, startedAt),
      duration(finishedAt - startedAt),
      editor,
      costUsd > 0 && dollars(costUsd),
    ];
    return html`<li>
      <div><a href="${cyclePath(id)}" dir="auto">${readable(view, summary)}</a><p class="small">${details.filter(Boolean).join(' · ')}</p></div>
      ${standingBadge(outcome)}
    </li>`;
  });
  return html`<ul class="rows">${rows}</ul>`;
}
