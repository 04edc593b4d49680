import type { z } from 'zod';
import { InputError } from '../runtime/errors.ts';
import { createRedactor, type Redact } from '../runtime/secrets.ts';
import { clip } from '../text/length.ts';
import { foldName, nearestName } from '../text/spelling.ts';
import { fileEntries, flagEntries, readEnvFile, type SettingEntry, variableEntries } from './layers.ts';
import { postFormProblems } from './post-form.ts';
import {
  isSecret,
  missingCompanions,
  SECRET_KEYS,
  SETTING_KEYS,
  type SettingKey,
  type Settings,
  settingNamed,
  settingsSchema,
  variableOf,
} from './schema.ts';

export interface Configuration {
  settings: Settings;
  /** The environment with .env beneath it, for the variables that are not ours, such as HTTPS_PROXY. */
  env: NodeJS.ProcessEnv;
  redact: Redact;
}

export interface SettingSources {
  /** `key=value`, from flags. */
  assignments: string[];
  env: NodeJS.ProcessEnv;
  configFile?: string;
  /** Where .env and skydesk.yaml are looked for. */
  folder: string;
}

const VARIABLES = new Set(SETTING_KEYS.map((key) => foldName(variableOf(key))));
const SERVICE_VARIABLE = /^(GEMINI|BLUESKY|MASTODON)_/i;
const MAX_TYPO_EDITS = 4;
const MAX_QUOTED_GRAPHEMES = 120;

/** Flags win over the environment, that over .env, and that over the YAML file. */
export async function loadConfiguration(sources: SettingSources): Promise<Configuration> {
  const { entries, env } = await readOverrides(sources);
  return configure(parseSettings([...(await fileEntries(sources.configFile, sources.folder)), ...entries]), env);
}

/** The entries that win over the YAML file, weakest first, and the environment with .env beneath it. */
export async function readOverrides({
  assignments,
  env,
  folder,
}: SettingSources): Promise<{ entries: SettingEntry[]; env: NodeJS.ProcessEnv }> {
  const envFile = await readEnvFile(folder);
  // Other programs' GEMINI_ and BLUESKY_ variables may well be in the environment, but not in our own .env.
  const entries = [
    ...variableEntries(envFile, '.env').filter(({ name }) => isOurs(name) || SERVICE_VARIABLE.test(name)),
    ...variableEntries(env, 'environment').filter(({ name }) => isOurs(name)),
    ...flagEntries(assignments),
  ];
  return { entries, env: { ...envFile, ...env } };
}

/** The entry that decides each setting that is given: the last one with a value. */
export function decidingEntries(entries: SettingEntry[]): Map<SettingKey, SettingEntry> {
  const chosen = new Map<SettingKey, SettingEntry>();
  for (const entry of entries) {
    const key = settingNamed(entry.name);
    if (key && !isBlank(entry.value)) chosen.set(key, entry);
  }
  return chosen;
}

function isOurs(name: string): boolean {
  return /^SKYDESK_/i.test(name) || VARIABLES.has(foldName(name));
}

export function configure(settings: Settings, env: NodeJS.ProcessEnv): Configuration {
  return { settings, env, redact: createRedactor(SECRET_KEYS.map((key) => settings[key])) };
}

/** Later entries win. Every problem is reported at once. */
export function parseSettings(entries: SettingEntry[]): Settings {
  const problems = entries.filter(({ name }) => !settingNamed(name)).map(unknownSetting);
  const chosen = decidingEntries(entries);
  const parsed = settingsSchema.safeParse(Object.fromEntries([...chosen].map(([key, { value }]) => [key, value])));
  if (parsed.success) problems.push(...missingCompanions(parsed.data), ...postFormProblems(parsed.data));
  else problems.push(...parsed.error.issues.map((issue) => invalidSetting(issue, chosen)));
  if (!parsed.success || problems.length > 0) throw new InputError(problems.join('\n'));
  return parsed.data;
}

/** Compose files and templates pass empty variables for settings that are left out. */
export function isBlank(value: unknown): boolean {
  return value === null || value === undefined || (typeof value === 'string' && value.trim() === '');
}

function unknownSetting({ name, where }: SettingEntry): string {
  const spell = isOurs(name) || SERVICE_VARIABLE.test(name) ? variableOf : (key: SettingKey): string => key;
  const nearest = nearestName(name, SETTING_KEYS.map(spell), MAX_TYPO_EDITS);
  const hint = nearest ? `Did you mean ${nearest}?` : 'docs/configuration.md lists them all.';
  return `${name} (${where}) is not a setting. ${hint}`;
}

function invalidSetting(
  { path: [key = '', ...inner], message }: z.core.$ZodIssue,
  chosen: ReadonlyMap<PropertyKey, SettingEntry>,
): string {
  const entry = chosen.get(key);
  const part = inner.map((step) => (typeof step === 'number' ? `, entry ${step + 1}` : `, ${String(step)}`)).join('');
  const isShown = typeof entry?.value !== 'object' && !isSecret(key);
  const got = isShown ? `; got ${clip(createRedactor([])(JSON.stringify(entry?.value)), MAX_QUOTED_GRAPHEMES)}` : '';
  return `${entry?.name} (${entry?.where})${part}: ${message}${got}.`;
}
