import { loadFilters } from '../../collect/filters.ts';
import { changeSettings, type SettingChanges } from '../../config/change.ts';
import { domain } from '../../config/custom-feeds.ts';
import { type SettingKey, settingsSchema } from '../../config/schema.ts';
import { splitEntries } from '../../config/values.ts';
import { InputError } from '../../runtime/errors.ts';
import { capitalised } from '../../text/phrasing.ts';
import type { Desk } from '../context.ts';
import type { Fields } from '../form.ts';
import { SETTING_FIELDS, type SettingField } from './fields.ts';
import { refreshSettings } from './refresh.ts';

/** What is wrong with each field that was refused. `savedText` is what someone else has made of it meanwhile. */
export type FieldProblems = Partial<Record<SettingKey, { message: string; savedText?: string }>>;

export class FieldsError extends InputError {
  readonly problems: FieldProblems;

  constructor(problems: FieldProblems) {
    const each = SETTING_FIELDS.flatMap(({ key, label }) =>
      problems[key] ? `${label}: ${problems[key].message}` : [],
    );
    super(`Nothing was saved. ${each.join(' ')}`);
    this.problems = problems;
  }
}

/** The name of the hidden field that holds what a field said when its page was made. */
export function shownName(key: string): string {
  return `shown:${key}`;
}

/** A setting as its field shows it, from the way it is written, or else from its default. */
export function fieldText({ key, control }: SettingField, written: unknown): string {
  const { data: value } = settingsSchema.shape[key].safeParse(written);
  if (control === 'list') return listEntries(key, written).join('\n');
  // A choice has several spellings, such as `yes` and `true`.
  return String((typeof control === 'object' ? (value ?? written) : (written ?? value)) ?? '').trim();
}

/** The entries of a list that is written in either of its forms. Each setting has its own separators. */
export function listEntries(key: SettingKey, written: unknown): string[] {
  if (Array.isArray(written)) return written.map(String);
  const { data: parsed } = settingsSchema.shape[key].safeParse(written ?? []);
  return Array.isArray(parsed) ? parsed.map(String) : [String(written)];
}

/** What a field's text means as a setting. A line may hold several entries, unless it is one of the `known` ones. */
export function fieldValue({ key, control, read }: SettingField, text: string, known: string[] = []): unknown {
  const typed = text.trim();
  if (control !== 'list') return typed ? (read?.(typed) ?? typed) : undefined;
  const entries = splitEntries(text, /\n/).flatMap((line) => (known.includes(line) ? line : listEntries(key, line)));
  return entries.length > 0 ? [...new Set(entries)] : undefined;
}

export function fieldProblem({ key }: Pick<SettingField, 'key'>, value: unknown): string | undefined {
  const [issue] = settingsSchema.shape[key].safeParse(value).error?.issues ?? [];
  if (!issue) return undefined;
  const [place] = issue.path;
  const entry = Array.isArray(value) && typeof place === 'number' ? ` for “${value[place]}”` : '';
  return `${capitalised(issue.message).replace(/\.$/, '')}${entry}.`;
}

/**
 * Saves the fields that the operator changed, all or none, and gives their names. The rest of the file is left as it
 * now is, so only a change by someone else to one of the same settings stands in the way.
 */
export async function saveFields(desk: Desk, form: Fields): Promise<string[]> {
  const edited = SETTING_FIELDS.filter(
    ({ key }) => form[key] !== undefined && form[key].trim() !== form[shownName(key)],
  );
  if (edited.length === 0) return [];
  const problems: FieldProblems = {};
  const changes: SettingChanges = {};
  for (const field of edited) {
    const { key } = field;
    const known = field.control === 'list' ? listEntries(key, desk.settings[key]) : [];
    changes[key] = fieldValue(field, form[key] ?? '', known);
    const message =
      fieldProblem(field, changes[key]) ??
      (key === 'blockedDomains' ? await domainsProblem(desk, listEntries(key, changes[key])) : undefined);
    if (message) problems[key] = { message };
  }
  if (Object.keys(problems).length > 0) throw new FieldsError(problems);

  await changeSettings(desk.settingSources, (written) => {
    for (const field of edited) {
      const [shown, savedText] = [form[shownName(field.key)], fieldText(field, written[field.key])];
      if (shown === undefined || savedText === shown || savedText === form[field.key]?.trim()) continue;
      const now = savedText ? `changed it to “${savedText.replaceAll('\n', ', ')}”` : 'emptied it';
      problems[field.key] = { message: `Someone else has ${now}. Save again to replace that.`, savedText };
    }
    if (Object.keys(problems).length > 0) throw new FieldsError(problems);
    return changes;
  });
  await refreshSettings(desk);
  return edited.map(({ name, label }) => name ?? label);
}

/** The setting may also name files, but the desk adds none: a mistake in a file is quoted, so any file could be read. */
export async function domainsProblem({ settings }: Desk, entries: string[]): Promise<string | undefined> {
  const added = entries.filter((entry) => !settings.blockedDomains.includes(entry));
  for (const entry of added) {
    const lists = { blockedDomains: [entry], paywalledDomains: [], promotionalPatterns: [], replaceLists: [] };
    const isDomain =
      /\w\.\w/.test(domain.safeParse(entry).data?.replace(/\P{ASCII}/gu, 'x') ?? '') &&
      (await loadFilters(lists).then(Boolean, () => false));
    if (!isDomain) return `“${entry}” is not a domain. Write it as example.com, without a path.`;
  }
  return undefined;
}
