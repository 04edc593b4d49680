import { html } from 'hono/html';
import { modelOptionsFor } from '../../cycle/services.ts';
import { PLACEHOLDERS, type PromptName } from '../../editor/prompts.ts';
import { modelNamed } from '../../llm/options.ts';
import { InputError } from '../../runtime/errors.ts';
import type { Desk, View } from '../context.ts';
import { actionButton, csrfField, type Markup, moment, notice, panel } from '../parts/elements.ts';
import { boxText, field, hidden } from '../parts/fields.ts';
import type { Page } from '../parts/layout.ts';
import { settingsTabs, tabs } from '../parts/tabs.ts';
import { trialPanel } from '../parts/trial.ts';
import { openPrompt, type PromptFile } from '../prompts/files.ts';
import { TRIAL_LIMITS, type Trial, WRITING_PROMPTS } from '../prompts/trials.ts';

const RELOAD_SECONDS = 3;

const PROMPTS: Record<PromptName, { tab: string; job: string }> = {
  select: { tab: 'Choosing', job: 'ranks the shortlist' },
  'same-story': { tab: 'Repeats', job: 'decides whether an article repeats a post' },
  write: { tab: 'Writing', job: 'writes the post' },
  verify: { tab: 'Checking', job: 'checks the post against its article' },
};

/** Text that is not saved, and the version of the prompt that it began from. */
interface Edit {
  text: string;
  version: string | undefined;
}

export function promptPath(name: string): string {
  return `/prompts/${name}`;
}

export async function whyNoTrial(desk: Desk): Promise<string | undefined> {
  const options = await modelOptionsFor(desk);
  if (options.models.some((name) => modelNamed(name, options))) return undefined;
  return 'Only a model reads prompts, and none is set up, so an edit has no effect yet and cannot be tried. Set GEMINI_API_KEY, or steer the built-in editor with the beat.';
}

export async function promptPage(view: View, name: PromptName, trial?: Trial, typed?: Edit): Promise<Page> {
  const paths = Object.fromEntries(Object.entries(PROMPTS).map(([each, { tab }]) => [tab, promptPath(each)]));
  // A page that reloads itself has no box, since it would lose what is typed there.
  const isWaiting = trial !== undefined && !trial.ending && !typed;
  const content = isWaiting
    ? waitingPanel(view, trial)
    : await editing(view, name, trial, typed ?? trial).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        return html`${notice('bad', error.message)}${typed && panel('Your text', html`<pre>${typed.text}</pre>`)}`;
      });
  return {
    section: 'Settings',
    title: 'Prompts',
    lead: 'What the model is told at each step.',
    controls: settingsTabs('/prompts'),
    head: isWaiting
      ? html`<meta http-equiv="refresh" content="${RELOAD_SECONDS}; url=${promptPath(name)}">`
      : undefined,
    body: html`${tabs('Prompt', paths, promptPath(name))}${content}`,
  };
}

function waitingPanel(view: View, { name, text, startedAt }: Trial): Markup {
  return panel(
    'Trying your edit',
    html`<div class="stack"><p>It began ${moment(view, startedAt)}. This page reloads until it ends; you can leave and come back.</p>
      ${actionButton(view, `${promptPath(name)}/stop`, 'Stop the trial')}<pre tabindex="0">${text}</pre></div>`,
  );
}

async function editing(view: View, name: PromptName, trial?: Trial, edit?: Edit): Promise<Markup> {
  const file = await openPrompt(view, name);
  const noTrial = await whyNoTrial(view);
  const isOvertaken = edit?.version !== undefined && edit.version !== file.version;
  const overtaken = html`<details class="panel" open><summary>Someone else has saved this text meanwhile</summary>
    <pre tabindex="0">${file.text}</pre></details>`;
  return html`${noTrial && notice('info', noTrial)}${trial && trialPanel(view, trial)}${isOvertaken && overtaken}
    ${editor(view, file, edit, noTrial === undefined)}${revertPanel(view, file)}`;
}

function editor(view: View, file: PromptFile, edit: Edit | undefined, canTry: boolean): Markup {
  const { name, locked } = file;
  const path = promptPath(name);
  const { required, optional } = PLACEHOLDERS[name];
  const braced = (names: readonly string[]) => names.map((each) => `{{${each}}}`).join(', ');
  const hint = `It must hold ${braced(required)}${optional.length > 0 ? `, and may hold ${braced(optional)}` : ''}. It is saved in ${file.path}.`;
  const box = field(
    { id: 'prompt', label: `The prompt that ${PROMPTS[name].job}`, hint, locked },
    (ties) =>
      html`<textarea class="code" name="text" rows="22" spellcheck="false" ${ties} ${locked && !canTry && html`readonly`}>${boxText(edit?.text ?? file.text)}</textarea>`,
  );
  const standing = file.text === file.shippedText ? 'As shipped' : 'Your own text';
  return panel(
    `${name}.md`,
    html`<form class="editor" method="post" action="${path}" data-guard>
      ${csrfField(view)}${hidden('version', file.version)}${box}
      <div class="controls">
        <button class="primary" ${locked && html`disabled`}>Save</button>
        <button formaction="${path}/try" ${!canTry && html`disabled`}>See what would change</button>
        ${edit && html`<button class="danger" formaction="${path}/discard">Discard the edit</button>`}
      </div>
      ${canTry && html`<p class="small">${trialTerms(name)}</p>`}
    </form>`,
    edit ? 'Edited, and not saved' : standing,
  );
}

function trialTerms(name: PromptName): string {
  const { hours, everyHours, postsRewritten, modelCalls } = TRIAL_LIMITS;
  const what = WRITING_PROMPTS.includes(name)
    ? `writes the latest ${postsRewritten} posts again`
    : `backtests the last ${hours} hours, at one cycle every ${everyHours} hours,`;
  return `A trial ${what} with the saved prompt and with yours. It posts nothing, but it spends from today’s model budget: ${modelCalls} calls at most.`;
}

function revertPanel(view: View, file: PromptFile): Markup | undefined {
  const texts = [
    { to: 'previous', title: 'The text before the last save', text: file.previousText },
    { to: 'shipped', title: 'The shipped prompt', text: file.shippedText },
  ].filter(
    ({ to, text }) => text !== undefined && text !== file.text && (to === 'shipped' || text !== file.shippedText),
  );
  if (texts.length === 0 || file.locked) return undefined;
  const folds = texts.map(
    ({ to, title, text }) => html`<details class="fold"><summary>${title}</summary>
      <form class="editor" method="post" action="${promptPath(file.name)}/revert">
        ${csrfField(view)}${hidden('version', file.version)}${hidden('to', to)}<pre tabindex="0">${text}</pre>
        <div class="controls"><button>Revert to this</button></div>
      </form></details>`,
  );
  return panel('Revert', html`${folds}`);
}
