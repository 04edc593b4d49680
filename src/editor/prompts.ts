import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { digest } from '../llm/model.ts';
import { codeOf, InputError, messageOf } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { readTextFile } from '../text/file.ts';
import { nearestName } from '../text/spelling.ts';
import { type Placeholders, parseTemplate, renderTemplate, type Template } from './template.ts';

export const PROMPT_NAMES = ['select', 'same-story', 'write', 'verify'] as const;
export type PromptName = (typeof PROMPT_NAMES)[number];

export const PLACEHOLDERS = {
  select: { required: ['candidates'], optional: ['recent_posts', 'wanted_topics', 'topics'] },
  'same-story': { required: ['article', 'earlier_posts'], optional: [] },
  write: { required: ['article'], optional: ['language', 'topic', 'earlier_post'] },
  verify: { required: ['post', 'article'], optional: [] },
} as const satisfies Record<PromptName, Placeholders<string>>;

type PlaceholderOf<Name extends PromptName> = (typeof PLACEHOLDERS)[Name]['required' | 'optional'][number];
type Prompt<Name extends PromptName> = Template<PlaceholderOf<Name>>;

export const MAX_PROMPT_BYTES = 100_000;

/** Fingerprints of earlier releases' prompts. `init` copied those to the operator's folder, so they are not edits. */
const RELEASED_FINGERPRINTS = ['fa09c35f5d4f', '7eee1dd82507', 'e263faa46bab', '0cde08e39b79'];

/** A prompt's name with one of these endings was meant to be used. Any other ending, such as .md.bak, is a spare copy. */
const TEXT_ENDING = /(?:\.(?:md|markdown|txt)){1,2}$/i;

export interface Prompts {
  select: Prompt<'select'>;
  sameStory: Prompt<'same-story'>;
  write: Prompt<'write'>;
  verify: Prompt<'verify'>;
  /** Changes when what is sent changes, and not for a comment or a line ending. */
  fingerprint: string;
}

/** The shipped prompts, each replaced by the file of the same name in `folder` if there is one. */
export async function loadPrompts(folder?: string): Promise<Prompts> {
  const pathOf = await promptPaths(folder);
  const templates = {
    select: await readPrompt('select', pathOf('select')),
    sameStory: await readPrompt('same-story', pathOf('same-story')),
    write: await readPrompt('write', pathOf('write')),
    verify: await readPrompt('verify', pathOf('verify')),
  };
  return { ...templates, fingerprint: fingerprintOf(Object.values(templates)) };
}

/** Gives the file in use for each prompt: the operator's if `folder` has one, and otherwise the shipped one. */
export async function promptPaths(folder?: string): Promise<(name: PromptName) => string> {
  const replacements = folder === undefined ? undefined : await findReplacements(folder);
  return (name) => replacements?.get(name) ?? shippedPromptPath(name);
}

export function shippedPromptPath(name: PromptName): string {
  return shippedPath(`prompts/${name}.md`);
}

/** Throws an InputError that names `path` and the line of the first mistake. */
export function parsePrompt<Name extends PromptName>(name: Name, text: string, path: string): Prompt<Name> {
  const placeholders: { [Each in PromptName]: Placeholders<PlaceholderOf<Each>> } = PLACEHOLDERS;
  return parseTemplate(text, path, placeholders[name]);
}

async function readPrompt<Name extends PromptName>(name: Name, path: string): Promise<Prompt<Name>> {
  return parsePrompt(name, await readTextFile(path, MAX_PROMPT_BYTES), path);
}

/** Why the operator's prompts will have no effect, if so. A bot can run on regardless, so this is no error. */
export async function promptWarning(folder: string | undefined, hasModel: boolean): Promise<string | undefined> {
  if (folder === undefined) return undefined;
  const replacements = await findReplacements(folder);
  if (replacements.size === 0) return `${holdsNoPrompts(folder)} The shipped prompts are used.`;
  if (hasModel) return undefined;
  const edited: string[] = [];
  for (const [name, path] of replacements) {
    const unedited = [...RELEASED_FINGERPRINTS, fingerprintOf([await readPrompt(name, shippedPromptPath(name))])];
    if (!unedited.includes(fingerprintOf([await readPrompt(name, path)]))) edited.push(path);
  }
  if (edited.length === 0) return undefined;
  return (
    `The edits to ${edited.join(' and ')} have no effect: only a model reads prompts, and none is in use. ` +
    'Set GEMINI_API_KEY, or steer the built-in editor with SKYDESK_BEAT and SKYDESK_EXCLUDE.'
  );
}

/** For a trial of the prompts in a folder, which without any would report that they change nothing. */
export async function requirePrompts(folder: string | undefined): Promise<void> {
  if (folder !== undefined && (await findReplacements(folder)).size === 0) throw new InputError(holdsNoPrompts(folder));
}

function holdsNoPrompts(folder: string): string {
  const files = PROMPT_NAMES.map((name) => `${name}.md`);
  const inner = join(folder, 'prompts');
  const hint = files.some((file) => existsSync(join(inner, file))) ? ` Did you mean ${inner}?` : '';
  return `The prompts folder ${folder} holds none of ${files.join(', ')}.${hint}`;
}

function fingerprintOf(templates: Template<string>[]): string {
  return digest(templates.map(wording)).slice(0, 12);
}

function wording(template: Template<string>): string {
  return renderTemplate(
    template.map((part) => (typeof part === 'string' ? part : `{{${part.placeholder}}}`)),
    {},
  );
}

async function findReplacements(folder: string): Promise<Map<PromptName, string>> {
  const files = await readdir(folder).catch((error: unknown) => {
    const cause = codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${messageOf(error)})`;
    throw new InputError(
      `The prompts folder ${folder} ${cause}. Correct the path, or unset it to use the shipped prompts.`,
    );
  });

  const paths = new Map<PromptName, string>();
  for (const file of files.filter((each) => !each.startsWith('.') && !each.endsWith('~')).sort()) {
    const path = join(folder, file);
    const name = PROMPT_NAMES.find((each) => `${each}.md` === file.toLowerCase());
    if (name) {
      if (paths.has(name)) throw new InputError(`${paths.get(name)} and ${path} are the same prompt. Remove one.`);
      paths.set(name, path);
      continue;
    }
    const stem = file.replace(TEXT_ENDING, '');
    const meant = stem.includes('.') ? undefined : nearestName(stem, PROMPT_NAMES);
    if (meant) throw new InputError(`${path} would not be used. Did you mean ${meant}.md? Rename it, or move it away.`);
  }
  return paths;
}
