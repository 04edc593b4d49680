import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { changeSettings, describeSettings } from '../../config/change.ts';
import {
  MAX_PROMPT_BYTES,
  type PromptName,
  parsePrompt,
  promptPaths,
  shippedPromptPath,
} from '../../editor/prompts.ts';
import { InputError } from '../../runtime/errors.ts';
import { readNote, writeNote } from '../../store/notes.ts';
import { readTextFile } from '../../text/file.ts';
import { updateTextFile, whyNotWritable } from '../../text/write-file.ts';
import { digest } from '../access/token.ts';
import type { Desk } from '../context.ts';
import { refreshSettings } from '../settings/refresh.ts';

export interface PromptFile {
  name: PromptName;
  /** The text in use. */
  text: string;
  /** Stands for that text in a form, so that a save can tell whether someone else has changed it since. */
  version: string;
  shippedText: string;
  /** What the last save from the desk replaced. */
  previousText: string | undefined;
  /** Where a save goes. */
  folder: string;
  path: string;
  /** Why it cannot be saved. */
  locked: string | undefined;
}

export async function openPrompt(desk: Desk, name: PromptName): Promise<PromptFile> {
  const { settings, settingSources, store, clock } = desk;
  const inUse = (await promptPaths(settings.promptsDir))(name);
  const folder = settings.promptsDir ?? unusedFolder(settingSources.folder);
  const path = inUse === shippedPromptPath(name) ? join(folder, `${name}.md`) : inUse;
  const text = await readTextFile(inUse, MAX_PROMPT_BYTES);
  const folderLock = settings.promptsDir ? undefined : (await describeSettings(settingSources)).stateOf('promptsDir');
  return {
    name,
    text,
    version: versionOf(text),
    shippedText: await readTextFile(shippedPromptPath(name)),
    previousText: await readNote(store, previousNote(name), clock()),
    folder,
    path,
    locked: folderLock?.locked ?? (await whyNotWritable(path)),
  };
}

/** Throws an InputError that names the line of the first mistake. */
export function checkPrompt(name: PromptName, text: string): void {
  if (Buffer.byteLength(text) > MAX_PROMPT_BYTES) {
    throw new InputError(`A prompt may be ${MAX_PROMPT_BYTES.toLocaleString('en')} bytes at most. Shorten it.`);
  }
  parsePrompt(name, text, `${name}.md`);
}

/** `version` is that of the text which the operator began from. Without one, whatever is there is replaced. */
export async function savePrompt(desk: Desk, file: PromptFile, text: string, version?: string): Promise<void> {
  checkPrompt(file.name, text);
  if (file.locked) throw new InputError(file.locked);
  let replaced = file.text;
  await updateTextFile(file.path, (current = file.text) => {
    if (version !== undefined && version !== versionOf(current) && current !== text) {
      throw new InputError('Someone else has changed this prompt, so nothing was saved. Save again to replace theirs.');
    }
    replaced = current;
    return text;
  });
  if (replaced !== text) await writeNote(desk.store, previousNote(file.name), replaced);
  if (desk.settings.promptsDir) return;
  await changeSettings(desk.settingSources, { promptsDir: file.folder });
  await refreshSettings(desk);
}

function versionOf(text: string): string {
  return digest(text).toString('base64url');
}

function previousNote(name: PromptName): `previous-prompt ${string}` {
  return `previous-prompt ${name}`;
}

/** A folder that is there but not in the settings may hold prompts that were put aside, or Skydesk's own. */
function unusedFolder(parent: string): string {
  let folder = join(parent, 'prompts');
  for (let n = 2; existsSync(folder); n++) folder = join(parent, `prompts-${n}`);
  return folder;
}
