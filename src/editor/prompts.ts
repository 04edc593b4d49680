import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { digest } from '../llm/model.ts';
import { codeOf, InputError, messageOf } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { readTextFile } from '../text/file.ts';
import { nearestName } from '../text/spelling.ts';
import { type Placeholders, parseTemplate, renderTemplate, type Template } from './template.ts';

const NAMES = ['select', 'same-story', 'write', 'verify'] as const;
type PromptName = (typeof NAMES)[number];

const MAX_PROMPT_BYTES = 100_000;

/** A prompt's name with one of these endings was meant to be used. Any other ending, such as .md.bak, is a spare copy. */
const TEXT_ENDING = /(?:\.(?:md|markdown|txt)){1,2}$/i;

export interface Prompts {
  select: Template<'candidates' | 'recent_posts' | 'wanted_topics' | 'topics'>;
  sameStory: Template<'article' | 'earlier_posts'>;
  write: Template<'article' | 'language' | 'topic' | 'earlier_post'>;
  verify: Template<'post' | 'article'>;
  /** Changes when what is sent changes, and not for a comment or a line ending. */
  fingerprint: string;
}

/** The shipped prompts, each replaced by the file of the same name in `folder` if there is one. */
export async function loadPrompts(folder?: string): Promise<Prompts> {
  const replacements = folder === undefined ? undefined : await findReplacements(folder);

  async function load<Name extends string>(name: PromptName, placeholders: Placeholders<Name>) {
    const path = replacements?.get(name) ?? shippedPath(`prompts/${name}.md`);
    return parseTemplate(await readTextFile(path, MAX_PROMPT_BYTES), path, placeholders);
  }

  const templates = {
    select: await load('select', { required: ['candidates'], optional: ['recent_posts', 'wanted_topics', 'topics'] }),
    sameStory: await load('same-story', { required: ['article', 'earlier_posts'], optional: [] }),
    write: await load('write', { required: ['article'], optional: ['language', 'topic', 'earlier_post'] }),
    verify: await load('verify', { required: ['post', 'article'], optional: [] }),
  };
  return { ...templates, fingerprint: digest(Object.values(templates).map(wording)).slice(0, 12) };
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
    const name = NAMES.find((each) => `${each}.md` === file.toLowerCase());
    if (name) {
      if (paths.has(name)) throw new InputError(`${paths.get(name)} and ${path} are the same prompt. Remove one.`);
      paths.set(name, path);
      continue;
    }
    const stem = file.replace(TEXT_ENDING, '');
    const meant = stem.includes('.') ? undefined : nearestName(stem, NAMES);
    if (meant) throw new InputError(`${path} would not be used. Did you mean ${meant}.md? Rename it, or move it away.`);
  }
  return paths;
}
