import { html } from 'hono/html';
import { counted } from '../../text/phrasing.ts';
import type { View } from '../context.ts';
import type { TrialPost, TrialResult } from '../jobs.ts';
import { type Trial, WRITING_PROMPTS } from '../prompts/trials.ts';
import { type Markup, notice, panel, readable, wallTime } from './elements.ts';
import { dollars } from './format.ts';
import { outsideLink } from './links.ts';

const UNUSED = html`<p>Nothing in the recent news called for this prompt, so the trial cannot tell.</p>`;

/** What a finished trial of a prompt found. */
export function trialPanel(view: View, { name, ending }: Trial): Markup | undefined {
  if (!ending) return undefined;
  if ('problem' in ending) return notice('bad', `The trial did not finish. ${readable(view, ending.problem)}`);
  const { usage, fellBack, wasUsed } = ending.result;
  const warning = `No model answered in part of this trial, so it says little about the prompt: ${readable(view, fellBack ?? '')}`;
  const changes = WRITING_PROMPTS.includes(name) ? rewritten(ending.result) : rechosen(view, ending.result);
  return panel(
    'What would change',
    html`<div class="stack">${fellBack && notice('warn', warning)}${wasUsed || fellBack ? changes : UNUSED}</div>`,
    `${counted(usage.calls, 'model call')}, ${dollars(usage.costUsd)}`,
  );
}

function rechosen(view: View, { saved, edited }: TrialResult): Markup {
  const only = (posts: TrialPost[], others: TrialPost[]) =>
    posts.filter(({ url }) => !others.some((other) => other.url === url));
  const [lost, gained] = [only(saved, edited), only(edited, saved)];
  function list(heading: string, posts: TrialPost[]): Markup {
    const rows = posts.map(
      ({ at, title, url, words }) =>
        html`<li><div>${outsideLink(url, title)}<p class="small">${wallTime(view, at)} · ${words}</p></div></li>`,
    );
    return html`<div><h3>${heading}</h3>${rows.length > 0 ? html`<ul class="rows">${rows}</ul>` : html`<p>None.</p>`}</div>`;
  }
  const counts = `${counted(edited.length, 'post')} with your edit, and ${saved.length} with the saved prompt.`;
  if (lost.length + gained.length === 0) return html`<p>Nothing: the same news is chosen. ${counts}</p>`;
  return html`<p>${counts}</p><div class="split">${list('No longer posted', lost)}${list('Newly posted', gained)}</div>`;
}

function rewritten({ saved, edited }: TrialResult): Markup {
  const rows = saved.map(({ title, url, words }, at) => {
    const after = edited[at]?.words;
    return html`<li><div class="wide">${outsideLink(url, title)}<div class="split">
      <div><h3>With the saved prompt</h3><p class="text" dir="auto">${words}</p></div>
      <div><h3>With your edit</h3><p class="text" dir="auto">${after === words ? 'The same.' : after}</p></div>
    </div></div></li>`;
  });
  return html`<ul class="rows">${rows}</ul>`;
}
