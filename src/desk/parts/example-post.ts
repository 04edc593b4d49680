import { html } from 'hono/html';
import { composeText } from '../../compose/post-text.ts';
import { settingsSchema } from '../../config/schema.ts';
import { sparsePost } from '../../store/posts.ts';
import type { View } from '../context.ts';
import type { Fields } from '../form.ts';
import { fieldProblem, fieldValue } from '../settings/edit.ts';
import { FIELD_GROUPS } from '../settings/fields.ts';
import type { Markup } from './elements.ts';
import { postPreview, taggedText } from './post-preview.ts';

const NEWS = {
  summary:
    'Kestria and Valdora have signed a treaty on the Orrin river, securing drinking water for 12 million people.',
  headline: 'Kestria and Valdora agree to share the Orrin river',
  outlet: 'Northlight News',
};
const TAGS = ['Kestria', 'Water', 'Diplomacy'];

const formSchema = settingsSchema.pick({ postTemplate: true, tags: true, ownTags: true });

/** A post on made-up news, in the form that the settings give it, or else the fields that were `typed`. */
export function examplePost(view: View, typed: Fields = {}): Markup {
  const card = { url: 'https://northlight.example/orrin', title: NEWS.headline, publisher: NEWS.outlet };
  const post = sparsePost({ id: 'example', status: 'queued', origin: 'cycle', createdAt: view.now, ...card });
  return postPreview(view, post, { isStored: false, text: exampleText(view, typed) });
}

export function exampleText({ settings }: View, typed: Fields): Markup {
  const values: Record<string, unknown> = { ...settings };
  for (const field of FIELD_GROUPS.form) {
    const text = typed[field.key];
    if (text === undefined) continue;
    values[field.key] = fieldValue(field, text);
    const problem = fieldProblem(field, values[field.key]);
    if (problem) return html`<span class="over">${field.label}: ${problem}</span>`;
  }
  const form = formSchema.parse(values);
  const [tag = '', ...moreTags] = TAGS.slice(0, form.ownTags);
  return taggedText(composeText({ ...NEWS, tag, moreTags }, form));
}
