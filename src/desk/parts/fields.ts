import { html } from 'hono/html';
import { MAX_POST_GRAPHEMES } from '../../compose/post-text.ts';
import { graphemeCount } from '../../text/length.ts';
import type { Markup } from './elements.ts';

interface FieldWords {
  /** Unique on the page. */
  id: string;
  label: string;
  hint?: string;
  /** Why it cannot be changed here. */
  locked?: string;
  problem?: string;
}

/** A control with its label and notes. `control` gets the attributes that tie it to them. */
export function field({ id, label, hint, locked, problem }: FieldWords, control: (ties: Markup) => Markup): Markup {
  const ties = html`id="${id}" aria-describedby="${id}-notes" ${problem && html`aria-invalid="true" autofocus`}`;
  return html`<div class="field"><label for="${id}">${label}</label>${control(ties)}
    <div id="${id}-notes">
      ${problem && html`<p class="over">${problem}</p>`}
      ${locked ? lockedNote(locked) : hint && html`<p class="small">${hint}</p>`}
    </div></div>`;
}

export function lockedNote(reason: string): Markup {
  return html`<p class="small locked"><span class="badge warn">Fixed</span> ${reason}</p>`;
}

export function checkbox(name: string, label: string, isChecked = false): Markup {
  return html`<label class="check"><input type="checkbox" name="${name}" value="true" ${isChecked && html`checked`}>${label}</label>`;
}

export function hidden(name: string, value: string | undefined): Markup {
  return html`<input type="hidden" name="${name}" value="${value}">`;
}

/** HTML drops a line end that comes straight after a textarea's tag, so text that starts with one needs another. */
export function boxText(text: string): string {
  return text.startsWith('\n') ? `\n${text}` : text;
}

interface PostBox {
  id: string;
  name?: string;
  label?: string;
  text: string;
  language?: string | null;
  problem?: string;
  /** The path that makes the preview of what is typed. It goes in the `.text` of the nearest `[data-editor]`. */
  previewPath?: string;
}

/** A box for a post's text, with its count of characters. */
export function postBox({ id, name = 'text', label = 'Text of the post', text, ...more }: PostBox): Markup {
  const { language, problem, previewPath } = more;
  return html`<label>${label}
      <textarea name="${name}" rows="6" dir="auto" lang="${language}" aria-describedby="${id}-count"
        data-limit="${MAX_POST_GRAPHEMES}" ${previewPath && html`data-preview="${previewPath}"`}
        ${problem && html`aria-invalid="true" autofocus`}>${boxText(text)}</textarea>
    </label>
    <p class="small under"><span>Links, @handles and hashtags that you type go live. Those in the article’s or the model’s words stay plain text.</span>
      <output id="${id}-count">${graphemeCount(text)} / ${MAX_POST_GRAPHEMES}</output></p>
    ${problem && html`<p class="over">${problem}</p>`}`;
}
