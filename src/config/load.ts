import type { z } from 'zod';
import { InputError } from '../runtime/errors.ts';
import { createRedactor, type Redact } from '../runtime/secrets.ts';
import { foldName, nearestName } from '../text/spelling.ts';
import { type Entry, fileEntries, flagEntries, readEnvFile, variableEntries } from './layers.ts';
import {
  missingCompanions,
  SECRET_KEYS,
  SETTING_KEYS,
  type SettingKey,
  type Settings,
  settingsSchema,
  variableOf,
} from './schema.ts';

export interface Configuration {
  settings: Settings;
  /** The environment with .env beneath it, for the variables that are not ours, such as HTTPS_PROXY. */
  env: NodeJS.ProcessEnv;
  redact: Redact;
}

interface SettingSources {
  /** `key=value`, from flags. */
  assignments: string[];
  env: NodeJS.ProcessEnv;
  configFile?: string;
  /** Where .env and skydesk.yaml are looked for. */
  folder: string;
}

const BY_VARIABLE = new Map(SETTING_KEYS.map((key) => [foldName(variableOf(key)), key]));
const BY_ANY_NAME = new Map([...BY_VARIABLE, ...SETTING_KEYS.map((key) => [foldName(key), key] as const)]);
const SERVICE_VARIABLE = /^(GEMINI|BLUESKY|MASTODON)_/i;
const MAX_TYPO_EDITS = 4;

/** Flags win over the environment, that over .env, and that over the YAML file. */
export async function loadConfiguration({
  assignments,
  env,
  configFile,
  folder,
}: SettingSources): Promise<Configuration> {
  const envFile = await readEnvFile(folder);
  // Other programs' GEMINI_ and BLUESKY_ variables may well be in the environment, but not in our own .env.
  const ours = [
    ...variableEntries(envFile, '.env').filter(({ name }) => isOurs(name) || SERVICE_VARIABLE.test(name)),
    ...variableEntries(env, 'the environment').filter(({ name }) => isOurs(name)),
  ];
  const entries = [...(await fileEntries(configFile, folder)), ...ours, ...flagEntries(assignments)];
  return configure(parseSettings(entries), { ...envFile, ...env });
}

function isOurs(name: string): boolean {
  return /^SKYDESK_/i.test(name) || BY_VARIABLE.has(foldName(name));
}

export function configure(settings: Settings, env: NodeJS.ProcessEnv): Configuration {
  return { settings, env, redact: createRedactor(SECRET_KEYS.map((key) => settings[key])) };
}

/** Later entries win. Every problem is reported at once. */
function parseSettings(entries: Entry[]): Settings {
  const problems: string[] = [];
  const chosen = new Map<PropertyKey, Entry>();
  for (const entry of entries) {
    const key = BY_ANY_NAME.get(foldName(entry.name));
    if (!key) problems.push(unknownSetting(entry));
    else if (!isBlank(entry.value)) chosen.set(key, entry);
  }
  const parsed = settingsSchema.safeParse(Object.fromEntries([...chosen].map(([key, { value }]) => [key, value])));
  if (parsed.success) problems.push(...missingCompanions(parsed.data));
  else problems.push(...parsed.error.issues.map((issue) => invalidSetting(issue, chosen)));
  if (!parsed.success || problems.length > 0) throw new InputError(problems.join('\n'));
  return parsed.data;
}

/** Compose files and templates pass empty variables for settings that are left out. */
function isBlank(value: unknown): boolean {
  return value === null || value === undefined || (typeof value === 'string' && value.trim() === '');
}

function unknownSetting({ name, where }: Entry): string {
  const spell = isOurs(name) || SERVICE_VARIABLE.test(name) ? variableOf : (key: SettingKey): string => key;
  const nearest = nearestName(name, SETTING_KEYS.map(spell), MAX_TYPO_EDITS);
  const hint = nearest ? `Did you mean ${nearest}?` : 'docs/configuration.md lists them all.';
  return `${name} (${where}) is not a setting. ${hint}`;
}

function invalidSetting(
  { path: [key = '', ...inner], message }: z.core.$ZodIssue,
  chosen: Map<PropertyKey, Entry>,
): string {
  const entry = chosen.get(key);
  const part = inner.map((step) => (typeof step === 'number' ? `, entry ${step + 1}` : `, ${String(step)}`)).join('');
  const isShown = typeof entry?.value !== 'object' && !SECRET_KEYS.some((secret) => secret === key);
  const got = isShown ? `; got ${createRedactor([])(JSON.stringify(entry?.value))}` : '';
  return `${entry?.name} (${entry?.where})${part}: ${message}${got}.`;
}
