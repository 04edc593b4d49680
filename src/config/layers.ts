import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { ErrorCode } from 'yaml';
import { InputError } from '../runtime/errors.ts';
import { readTextFile } from '../text/file.ts';
import { mendEnv, mendYaml } from './typing-slips.ts';
import { isMapping } from './values.ts';

export type Origin = 'flag' | 'environment' | '.env' | 'file';

/** A setting as its source spelt it, before it is understood. */
export interface SettingEntry {
  name: string;
  value: unknown;
  origin: Origin;
  /** For messages: "the environment", "skydesk.yaml, line 4". */
  where: string;
}

export const ENV_FILE = '.env';
/** It holds secrets, so it is its owner's alone. */
export const ENV_FILE_MODE = 0o600;
const CONFIG_FILE = 'skydesk.yaml';
const CONFIG_FILES = [CONFIG_FILE, 'skydesk.yml'];
export const MAX_SETTINGS_BYTES = 1_000_000;
/** YAML reads a value that starts with * as an alias. */
const QUOTE_STARS = 'Put quotes around a value that starts with *.';
const USUAL_ADVICE =
  'Write "key: value", line up the entries of a list, and put quotes around a value that holds a colon or starts with a sign.';
/** The parser's own messages are for those who know the specification. */
const YAML_ADVICE: Partial<Record<ErrorCode, string>> = {
  DUPLICATE_KEY: 'The key is given twice. Remove one.',
  BAD_ALIAS: QUOTE_STARS,
  BAD_DQ_ESCAPE: 'Between double quotes a backslash starts an escape. Use single quotes, as for a Windows path.',
  BAD_INDENT: 'Check the indentation, and that every [ or { above is closed.',
  MISSING_CHAR: 'A closing quote, a comma, a dash or a colon is missing, here or above.',
  MULTIPLE_DOCS: 'Remove the --- line.',
};

export function flagEntries(assignments: string[]): SettingEntry[] {
  return assignments.map((assignment) => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (!name) throw new InputError('--set takes key=value, such as --set minGapMinutes=0.');
    return { name, value, origin: 'flag', where: 'the command line' };
  });
}

export function variableEntries(variables: NodeJS.ProcessEnv, origin: 'environment' | '.env'): SettingEntry[] {
  const where = origin === '.env' ? origin : 'the environment';
  return Object.entries(variables).map(([name, value]) => ({ name, value, origin, where }));
}

/** The variables in the folder's .env, if there is one. */
export async function readEnvFile(folder: string): Promise<Record<string, string>> {
  const path = join(folder, ENV_FILE);
  if (!existsSync(path)) return {};
  const source = await readTextFile(path, MAX_SETTINGS_BYTES);
  const variables = (await import('dotenv')).parse(mendEnv(source));
  // dotenv passes over a line that it cannot read, which would leave the setting silently at its default.
  for (const [index, line] of source.split('\n').entries()) {
    const name = /^\s*(?:export\s+|set\s+)?((?:SKYDESK|GEMINI|BLUESKY|MASTODON|DATABASE)_\w+)/i.exec(line)?.[1];
    if (name && !(name in variables)) throw new InputError(`${path}, line ${index + 1}: write ${name}=value.`);
  }
  return variables;
}

/** The named YAML file, or else the folder's, which may not exist yet. */
export function settingsPath(named: string | undefined, folder: string): string {
  const existing = CONFIG_FILES.map((file) => join(folder, file)).find((file) => existsSync(file));
  return named ?? existing ?? join(folder, CONFIG_FILE);
}

/** The entries of the named YAML file, or else of the folder's skydesk.yaml, if there is one. */
export async function fileEntries(named: string | undefined, folder: string): Promise<SettingEntry[]> {
  const path = settingsPath(named, folder);
  return named || existsSync(path) ? yamlEntries(await readTextFile(path, MAX_SETTINGS_BYTES), path) : [];
}

export async function yamlEntries(source: string, path: string): Promise<SettingEntry[]> {
  const { isMap, isScalar, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  // Pretty errors quote the line, and the line may hold a password.
  const document = parseDocument(mendYaml(source), { lineCounter, prettyErrors: false });
  const place = (offset: number): string => `${path}, line ${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error) {
    throw new InputError(`${place(error.pos[0])}: this is not valid YAML. ${YAML_ADVICE[error.code] ?? USUAL_ADVICE}`);
  }

  const values = resolveAliases(() => document.toJS(), path);
  if (values === null) return [];
  if (!isMap(document.contents) || !isMapping(values)) throw new InputError(`${path} must hold "key: value" lines.`);
  return document.contents.items.map(({ key }) => {
    const name = String(key);
    return { name, value: values[name], origin: 'file', where: isScalar(key) ? place(key.range[0]) : path };
  });
}

function resolveAliases(toJs: () => unknown, path: string): unknown {
  try {
    return toJs();
  } catch (error) {
    throw new InputError(`${path}: an alias cannot be resolved. ${QUOTE_STARS}`, { cause: error });
  }
}
