import { html } from 'hono/html';
import { describeSettings, type SettingState } from '../../config/change.ts';
import { InputError } from '../../runtime/errors.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { csrfField, type Markup, notice, panel } from '../parts/elements.ts';
import { examplePost } from '../parts/example-post.ts';
import { boxText, field, hidden } from '../parts/fields.ts';
import type { Page } from '../parts/layout.ts';
import { settingsTabs } from '../parts/tabs.ts';
import { type FieldProblems, fieldText, shownName } from '../settings/edit.ts';
import { FIELD_GROUPS, SETTING_FIELDS, type SettingField } from '../settings/fields.ts';

/** A form that was sent and not accepted. */
interface Refused {
  form: Fields;
  problems: FieldProblems;
}

export async function settingsPage(view: View, refused?: Refused): Promise<Page> {
  const { path, stateOf } = await describeSettings(view.settingSources).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    const locked = `The settings cannot be read, so they cannot be changed here. ${error.message}`;
    return { path: undefined, stateOf: (): SettingState => ({ origin: 'default', written: undefined, locked }) };
  });
  const locks = new Set(SETTING_FIELDS.map(({ key }) => stateOf(key).locked));
  // One reason for them all, such as a read-only file, is given once.
  const [lockOnAll] = locks.size === 1 ? locks : [];
  const group = (fields: SettingField[]): Markup[] =>
    fields.map((each) => control(view, each, stateOf(each.key), refused, lockOnAll !== undefined));
  const form = html`<form class="stack" method="post" action="/settings" data-guard ${refused && html`data-unsaved`}>
    ${csrfField(view)}
    <div class="split">
      ${panel('The beat', html`<div class="editor">${group(FIELD_GROUPS.beat)}</div>`)}
      <div class="stack">
        ${panel('Pace', html`<div class="pairs">${group(FIELD_GROUPS.pace)}</div>`)}
        ${panel('Approval', html`<div class="pairs" id="approval-group">${group(FIELD_GROUPS.approval)}</div>`)}
      </div>
    </div>
    ${panel(
      'The post’s form',
      html`<div class="draft" data-editor>
        <div class="editor" data-preview="/settings/example">${group(FIELD_GROUPS.form)}</div>
        <div class="preview"><h3>An example, on made-up news</h3>${examplePost(view, refused?.form)}</div>
      </div>`,
    )}
    ${!lockOnAll && html`<div class="save-bar"><span class="small">Kept in ${path}</span><button class="primary">Save the settings</button></div>`}
  </form>`;
  return {
    section: 'Settings',
    title: 'Settings',
    lead: 'A change holds from the next cycle. Keys and passwords are never shown here.',
    controls: settingsTabs('/settings'),
    body: html`${lockOnAll ? notice('warn', view.redact(lockOnAll)) : view.settingsNotice && notice('warn', view.redact(view.settingsNotice))}${form}`,
  };
}

function control(
  view: View,
  setting: SettingField,
  { written, locked }: SettingState,
  refused: Refused | undefined,
  isLockExplained: boolean,
): Markup {
  const { key, label, hint, control: kind, placeholder } = setting;
  const saved = fieldText(setting, written);
  const [typed, shownBefore, problem] = [refused?.form[key], refused?.form[shownName(key)], refused?.problems[key]];
  const wasEdited = typed !== undefined && typed.trim() !== shownBefore;
  const text = wasEdited ? typed : saved;
  // An edit goes on standing against the value that it began from, until the operator has been told of a newer one.
  const shown = problem?.savedText ?? (wasEdited ? shownBefore : undefined) ?? saved;
  const words = { id: key, label, hint, locked: isLockExplained ? undefined : locked, problem: problem?.message };
  return field({ ...words, locked: words.locked && view.redact(words.locked) }, (ties) => {
    const shared = html`name="${key}" ${ties}`;
    const typing = html`${shared} ${placeholder && html`placeholder="${placeholder}"`} ${locked && html`readonly`}`;
    const before = hidden(shownName(key), shown);
    if (typeof kind === 'object') {
      const options = Object.entries(kind).map(
        ([value, name]) => html`<option value="${value}" ${value === text && html`selected`}>${name}</option>`,
      );
      return html`${before}<select ${shared} ${locked && html`disabled`}>${options}</select>`;
    }
    if (kind === 'text' || kind === 'list') {
      const rows = Math.min(Math.max(text.split('\n').length + 1, 2), 10);
      return html`${before}<textarea ${typing} rows="${rows}" dir="auto">${boxText(text)}</textarea>`;
    }
    return html`${before}<input ${typing} value="${text}" autocomplete="off" spellcheck="false" ${kind === 'number' && html`inputmode="decimal"`}>`;
  });
}
