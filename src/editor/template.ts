import { InputError } from '../runtime/errors.ts';
import { nearestName } from '../text/spelling.ts';

export type Template<Name extends string> = readonly (string | { placeholder: Name })[];

export interface Placeholders<Name extends string> {
  required: readonly Name[];
  optional: readonly Name[];
}

/** A comment, a placeholder, an opening that never closes, or a word in single braces. */
const MARKUP = /<!--[\s\S]*?(?:-->|$)|\{\{(?<name>[^{}\n]*)\}\}|\{\{ *(?<unclosed>\w*)|\{ *(?<single>\w+) *\}/g;

/** Throws an InputError that names the file and line of the first mistake. */
export function parseTemplate<Name extends string>(
  text: string,
  path: string,
  { required, optional }: Placeholders<Name>,
): Template<Name> {
  const known = [...required, ...optional];
  const mistake = (index: number, message: string) =>
    new InputError(`${path}:${text.slice(0, index).split('\n').length}: ${message}`);
  const advice = (name: string) => {
    const nearest = nearestName(name, known);
    return nearest
      ? `Did you mean {{${nearest}}}?`
      : `This prompt can use ${known.map((each) => `{{${each}}}`).join(', ')}.`;
  };

  const parts: Template<Name>[number][] = [];
  let position = 0;
  for (const { 0: markup, index, groups: { name, unclosed, single } = {} } of text.matchAll(MARKUP)) {
    // Single braces around any other word are prose, or an example of JSON.
    if (single !== undefined && !known.some((each) => each === single)) continue;
    const malformed = unclosed ?? single;
    if (malformed !== undefined) throw mistake(index, `malformed placeholder "${markup}". ${advice(malformed)}`);

    parts.push(text.slice(position, index));
    position = index + markup.length;
    if (name !== undefined) {
      const placeholder = known.find((each) => each === name.trim());
      if (!placeholder) throw mistake(index, `unknown placeholder ${markup}. ${advice(name)}`);
      parts.push({ placeholder });
    } else if (!markup.endsWith('-->')) {
      throw mistake(index, 'this comment never ends. Close it with -->.');
    }
  }
  parts.push(text.slice(position));

  if (parts.every((part) => typeof part === 'string' && part.trim() === '')) {
    throw mistake(0, 'the prompt is empty. Write one, or delete the file to use the shipped prompt.');
  }
  const missing = required.find((name) => !parts.some((part) => typeof part !== 'string' && part.placeholder === name));
  if (missing) {
    throw mistake(text.trimEnd().length, `the prompt ends without {{${missing}}}. Add it where that text should go.`);
  }
  return parts;
}

/** Values are never scanned, so braces inside them stay text. */
export function renderTemplate<Name extends string>(template: Template<Name>, values: Record<Name, string>): string {
  return template
    .map((part) => (typeof part === 'string' ? part : values[part.placeholder]))
    .join('')
    .trim();
}
