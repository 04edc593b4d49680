import { join, resolve } from 'node:path';
import { ENV_FILE, ENV_FILE_MODE, settingsPath } from '../../config/layers.ts';
import { PROMPT_NAMES, promptPaths } from '../../editor/prompts.ts';
import { shippedPath } from '../../runtime/package.ts';
import { MAX_TEXT_FILE_BYTES, readFileBytes } from '../../text/file.ts';
import { createFile } from '../../text/write-file.ts';
import { EXIT_DONE } from '../exit-codes.ts';
import type { Invocation } from '../invocation.ts';
import { columns } from '../terminal.ts';
import type { Answers } from './questions.ts';
import { readFlags, saveFlags } from './save.ts';

interface InitOptions extends Answers {
  promptsOnly?: boolean;
  questions: boolean;
  draft: boolean;
}

interface Starter {
  path: string;
  from: string;
  mode?: number;
}

interface WrittenFile {
  path: string;
  written: boolean;
}

const STARTER_MODE = 0o644;

export async function init(call: Invocation, folder: string, options: InitOptions): Promise<number> {
  const { promptsOnly, questions, draft, ...answers } = options;
  if (promptsOnly) {
    const files = await copyFiles(await promptCopies(folder, (await call.configureWith([])).settings.promptsDir));
    call.print({ files }, describeFiles(files));
    return EXIT_DONE;
  }

  const flags = await readFlags({ ...call.sources, folder });
  const configFile = call.sources.configFile && resolve(call.sources.configFile);
  const yamlPath = settingsPath(call.sources.configFile, folder);
  const files = await copyFiles([
    { path: join(folder, ENV_FILE), from: shippedPath('.env.example'), mode: ENV_FILE_MODE },
    { path: yamlPath, from: shippedPath('data/starter.yaml') },
    { path: join(folder, 'feeds.txt'), from: shippedPath('data/feeds.txt') },
    ...(await promptCopies(folder, flags.promptsDir)),
  ]);

  // The paths in the folder's settings start from the folder.
  const shellFolder = process.cwd();
  process.chdir(folder);
  const sources = { ...call.sources, assignments: [], configFile, folder: '.' };
  await saveFlags(sources, flags);

  const command = commandFor(folder, configFile);
  const isAsking = questions && !call.json && process.stdin.isTTY === true && process.stdout.isTTY === true;
  if (!isAsking && Object.keys(answers).length === 0) {
    call.print({ files }, `${describeFiles(files)}\n\n${nextSteps(folder, command)}`);
    return EXIT_DONE;
  }
  if (!call.json) call.print({ files }, describeFiles(files));
  const isNew = files.some(({ path, written }) => written && path === yamlPath);
  const setup = { sources, shellFolder, isNew, given: new Set(flags.entries.keys()) };
  return (await import('./guide.ts')).guide(call, { ...setup, answers, isAsking, draft, command, files });
}

function nextSteps(folder: string, command: string): string {
  return `Next:
  1. Put your Gemini key and Bluesky app password in ${join(folder, ENV_FILE)}.
  2. ${command} doctor
  3. ${command} run --dry-run`;
}

function commandFor(folder: string, configFile: string | undefined): string {
  const words = ['skydesk', ...(folder === '.' ? [] : ['-C', folder]), ...(configFile ? ['--config', configFile] : [])];
  return words.map(shellWord).join(' ');
}

/** The prompts of `promptsDir`, and the shipped ones for those that it lacks. */
async function promptCopies(folder: string, promptsDir: string | undefined): Promise<Starter[]> {
  // The starter settings name the very folder that is to be filled, which may have been deleted or emptied.
  const source =
    promptsDir !== undefined && resolve(promptsDir) !== resolve(folder, 'prompts') ? promptsDir : undefined;
  const pathOf = await promptPaths(source);
  return PROMPT_NAMES.toSorted().map((name) => ({ path: join(folder, 'prompts', `${name}.md`), from: pathOf(name) }));
}

async function copyFiles(starters: Starter[]): Promise<WrittenFile[]> {
  const files: WrittenFile[] = [];
  for (const { path, from, mode = STARTER_MODE } of starters) {
    files.push({ path, written: await createFile(path, await readFileBytes(from, MAX_TEXT_FILE_BYTES), mode) });
  }
  return files;
}

function describeFiles(files: WrittenFile[]): string {
  return columns(files.map(({ path, written }) => [written ? 'wrote' : 'kept', path]));
}

function shellWord(path: string): string {
  return /^[\p{L}\p{N}_./:\\-]+$/u.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
