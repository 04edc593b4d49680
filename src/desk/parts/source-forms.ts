import { html } from 'hono/html';
import type { ListedSource, OwnList } from '../../collect/own-list.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { feedName } from '../watched-feeds.ts';
import { csrfField, type Markup, panel } from './elements.ts';
import { boxText, checkbox, field, lockedNote } from './fields.ts';

/** Adds one source, or imports a list. `typed` is a form that was refused. */
export function addingPanel(view: View, { fixed, file, isShipped }: OwnList, typed: Fields): Markup {
  if (fixed) return panel('Add a source', lockedNote(view.redact(fixed)));
  const tick = (name: string, label: string) => checkbox(name, label, Boolean(typed[name]));
  const alone = isShipped && tick('alone', 'Stop reading the shipped feeds');
  const list = field(
    { id: 'list', label: 'A file', hint: 'OPML from a feed reader, or text with one address a line.' },
    (ties) => html`<input type="file" name="list" ${ties}>`,
  );
  const pasted = field(
    { id: 'pasted', label: 'Or paste addresses', hint: 'One a line, each with a topic after it if you like.' },
    (ties) =>
      html`<textarea name="pasted" rows="3" spellcheck="false" ${ties}>${boxText(typed.pasted ?? '')}</textarea>`,
  );
  const body = html`<form class="ask adding" method="post" action="/feeds">${csrfField(view)}
      <label class="wide">Home page, feed or search phrase
        <input name="source" value="${typed.source}" dir="auto" autocomplete="off" autocapitalize="off" spellcheck="false" required
          placeholder="example.com, or: heat pumps"></label>
      <label>Topic (optional)<input name="topic" value="${typed.topic}" size="12" autocomplete="off"></label>
      <div class="ticks">${tick('onBeat', 'Wholly on the beat')}${alone}</div>
      <button class="primary" data-busy="Testing…">Test and add</button>
    </form>
    <details class="fold" ${typed.pasted !== undefined && html`open`}><summary>Import a list</summary>
      <form class="editor" method="post" action="/feeds/import" enctype="multipart/form-data">${csrfField(view)}
        <div class="pairs">${list}${pasted}</div>
        <div class="ticks">${tick('allOnBeat', 'All are wholly on the beat')}${alone}</div>
        <div class="controls"><button>Import</button></div>
      </form>
    </details>`;
  return panel('Add a source', body, `Kept in ${file}`);
}

/** Folded away, so that removing a source takes two deliberate steps. Its form is the one around the table. */
export function sourceControls(view: View, source: ListedSource, list: OwnList): Markup | undefined {
  const { id, onBeat, fixed } = source;
  if (fixed) return fixed === list.fixed ? undefined : lockedNote(view.redact(fixed));
  return html`<details class="change"><summary>Change<span class="unseen"> ${feedName(source)}</span></summary>
    <div class="controls">
      <button formaction="/feeds/${id}/mark" name="marked" value="${String(!onBeat)}">${onBeat ? 'Take off the beat mark' : 'Mark as wholly on the beat'}</button>
      <button class="danger" formaction="/feeds/${id}/remove">Remove</button>
    </div>
  </details>`;
}
