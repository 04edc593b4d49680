import { html } from 'hono/html';
import { type CycleLog, type Skip, type Stage, writtenPage } from '../../cycle/cycle-log.ts';
import type { Candidate } from '../../editor/editor.ts';
import { candidateFate } from '../../history/explain.ts';
import { HOUR_MS } from '../../runtime/clock.ts';
import type { Relation } from '../../stories/told.ts';
import { capitalised, counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import { badge, type Markup, panel, postThisButton, readable } from './elements.ts';
import { duration } from './format.ts';
import { hostOf, outsideLink, postPath } from './links.ts';

// The parts of a cycle's page that say why each story was chosen or dropped.

/** A longer list starts folded. */
const MAX_UNFOLDED_ROWS = 5;

const STAGES: Record<Stage, string> = {
  collect: 'While collecting',
  group: 'Already covered',
  select: 'Held back for the mix',
  fetch: 'Could not be read',
  check: 'Found to be a repeat',
  write: 'Pictures not used',
  publish: 'Not delivered',
};

const RELATIONS: Record<Relation['kind'], string> = { different: 'New story', same: 'Repeat', update: 'Update' };

export function shortlistPanel(view: View, cycleLog: CycleLog): Markup | undefined {
  if (!cycleLog.selection) return undefined;
  const { question, answer } = cycleLog.selection;
  const usedId = cycleLog.post && !cycleLog.dryRun ? writtenPage(cycleLog)?.candidateId : undefined;
  const offer = ({ id, title }: Candidate) => id !== usedId && postThisButton(view, cycleLog.shortlist[id]?.[0], title);
  const chosen = answer.value.map(({ id, topic, tone, reason }, place) => {
    const candidate = question.candidates.find((one) => one.id === id);
    return html`<li>
      <div>${candidate && headline(cycleLog, candidate, [topic, tone])}
        <p>${capitalised(reason)}</p><p class="small">${readable(view, candidateFate(cycleLog, id))}</p></div>
      <div class="ends">${badge(`Choice ${place + 1}`, place === 0 ? 'info' : 'plain')}${candidate && offer(candidate)}</div>
    </li>`;
  });
  const others = question.candidates
    .filter(({ id }) => !answer.value.some((choice) => choice.id === id))
    .map(
      (candidate) =>
        html`<li><div>${headline(cycleLog, candidate, [])}<p class="small">${readable(view, candidateFate(cycleLog, candidate.id))}</p></div>
          <div class="ends">${offer(candidate)}</div></li>`,
    );
  const body = html`<ol class="rows">${chosen}</ol>${fold('Shortlisted, but not chosen', others)}`;
  return panel('The shortlist', body, `Ranked by ${answer.by}`);
}

function headline({ shortlist }: CycleLog, candidate: Candidate, labels: string[]): Markup {
  const { id, title, publisher, outlets, ageHours } = candidate;
  const details = [publisher, counted(outlets, 'outlet'), `${duration(ageHours * HOUR_MS)} old`, ...labels];
  return html`${outsideLink(shortlist[id]?.[0] ?? null, title)}<p class="small">${details.join(' · ')}</p>`;
}

export function comparisonsPanel({ comparisons }: CycleLog): Markup | undefined {
  if (comparisons.length === 0) return undefined;
  const rows = comparisons.map(({ url, question, answer: { value, by } }) => {
    const match = value.kind === 'different' ? undefined : question.earlier.find(({ id }) => id === value.postId);
    return html`<li>
      <div>${outsideLink(url, question.article.title)}
        <p class="small">Compared by ${by} with ${counted(question.earlier.length, 'similar post')}</p>
        <p>${capitalised(value.reason)}</p>
        ${match && html`<p>It matched <a href="${postPath(match.id)}">${match.title}</a></p>`}</div>
      ${badge(RELATIONS[value.kind], value.kind === 'same' ? 'warn' : 'good')}
    </li>`;
  });
  return panel('Checks for repeats', html`<ul class="rows">${rows}</ul>`);
}

/** The late stages come first, since what got furthest is of most interest. */
export function skipsPanel(view: View, { skipped }: CycleLog): Markup | undefined {
  if (skipped.length === 0) return undefined;
  const folds = Object.entries(STAGES)
    .reverse()
    .map(([stage, name]) =>
      fold(
        name,
        skipped.filter((skip) => skip.stage === stage).map((skip) => skipRow(view, skip)),
      ),
    );
  return panel('Passed over', html`${folds}`);
}

function skipRow(view: View, { url, title, reason, postId }: Skip): Markup {
  return html`<li><div>
    ${outsideLink(url, title || url)} <span class="small">${title && hostOf(url)}</span>
    <p>${capitalised(readable(view, reason))} ${postId && html`<a href="${postPath(postId)}">See the earlier post</a>`}</p>
  </div></li>`;
}

function fold(name: string, rows: Markup[]): Markup | undefined {
  if (rows.length === 0) return undefined;
  return html`<details class="fold" ${rows.length <= MAX_UNFOLDED_ROWS && html`open`}>
    <summary>${name} <span class="small">${rows.length}</span></summary><ul class="rows">${rows}</ul>
  </details>`;
}
