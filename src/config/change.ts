import { existsSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../runtime/errors.ts';
import { updateTextFile, whyNotWritable } from '../text/write-file.ts';
import {
  ENV_FILE,
  ENV_FILE_MODE,
  fileEntries,
  MAX_SETTINGS_BYTES,
  type Origin,
  type SettingEntry,
  settingsPath,
  yamlEntries,
} from './layers.ts';
import {
  type Configuration,
  decidingEntries,
  isBlank,
  loadConfiguration,
  parseSettings,
  readOverrides,
  type SettingSources,
} from './load.ts';
import { isSecret, SETTING_KEYS, type SettingKey, settingNamed, variableOf } from './schema.ts';
import { envValue, mendYaml } from './typing-slips.ts';

export interface SettingState {
  origin: Origin | 'default';
  /** The value as it was typed, such as `23:00-07:00`. Undefined for a default and for a secret. */
  written: unknown;
  /** Why writing the YAML file cannot change the setting. Undefined if it can. */
  locked?: string;
}

/** Values as they would be typed in YAML. One that is undefined or blank removes its key, which restores the default. */
export type SettingChanges = Partial<Record<SettingKey, unknown>>;

/** Where each setting's value comes from, and whether `changeSettings` can change it. The values need not be valid. */
export async function describeSettings(
  sources: SettingSources,
): Promise<{ path: string; stateOf(key: SettingKey): SettingState }> {
  const path = settingsPath(sources.configFile, sources.folder);
  const { entries: overrides } = await readOverrides(sources);
  const deciding = decidingEntries([...(await fileEntries(sources.configFile, sources.folder)), ...overrides]);
  const readOnly = await whyNotWritable(path);
  return {
    path,
    stateOf(key) {
      const entry = deciding.get(key);
      const written = isSecret(key) ? undefined : entry?.value;
      return { origin: entry?.origin ?? 'default', written, locked: whyFixed(key, entry, path) ?? readOnly };
    },
  };
}

/**
 * Changes settings in the operator's YAML file, which is created if it is missing, and gives the new configuration.
 * Nothing is written unless all of that configuration is valid. To build on a value, as in adding to a list, pass a
 * function: it gets the file's values while no other writer can change them.
 */
export async function changeSettings(
  sources: SettingSources,
  changes: SettingChanges | ((written: SettingChanges) => SettingChanges),
): Promise<Configuration> {
  const path = settingsPath(sources.configFile, sources.folder);
  const { entries: overrides } = await readOverrides(sources);
  await updateTextFile(path, (source = '') => changedYaml(source, path, changes, overrides), {
    maxBytes: MAX_SETTINGS_BYTES,
  });
  return loadConfiguration(sources);
}

/** Sets variables in the folder's .env, which only its owner may read from then on. The caller has tested the values. */
export async function changeEnvFile(folder: string, values: Partial<Record<SettingKey, string>>): Promise<void> {
  const path = join(folder, ENV_FILE);
  async function change(source = ''): Promise<string> {
    if (existsSync(path)) await chmod(path, ENV_FILE_MODE);
    const lines = source === '' ? [] : source.replace(/\n$/, '').split('\n');
    for (const key of SETTING_KEYS) {
      const value = values[key];
      if (value === undefined) continue;
      const partsOf = (line = '') => /^(\s*(?:export\s+)?(\w+)\s*=)(?:\s*(?:".*"|'.*'))?.*?(\s+#.*)?$/.exec(line) ?? [];
      const last = lines.findLastIndex((line) => settingNamed(partsOf(line)[2] ?? '') === key);
      const [, lead = `${variableOf(key)}=`, , comment = ''] = partsOf(lines[last]);
      lines[last < 0 ? lines.length : last] = `${lead}${envValue(value)}${comment}`;
    }
    return `${lines.join('\n')}\n`;
  }
  await updateTextFile(path, change, { mode: ENV_FILE_MODE, maxBytes: MAX_SETTINGS_BYTES });
}

async function changedYaml(
  source: string,
  path: string,
  changes: Parameters<typeof changeSettings>[1],
  overrides: SettingEntry[],
): Promise<string> {
  const { withYamlValue } = await import('./edit-yaml.ts');
  const inFile = decidingEntries(await yamlEntries(source, path));
  const written: SettingChanges = Object.fromEntries([...inFile].map(([key, { value }]) => [key, value]));
  const wanted = typeof changes === 'function' ? changes(written) : changes;
  const fixed = decidingEntries(overrides);
  let text = source;
  for (const key of SETTING_KEYS.filter((key) => key in wanted)) {
    const refusal = whyFixed(key, fixed.get(key), path);
    if (refusal) throw new InputError(refusal);
    const value = isBlank(wanted[key]) ? undefined : asTyped(wanted[key]);
    if (isDeepStrictEqual(value, written[key])) continue;
    text = withYamlValue(mendYaml(text), key, value, (name) => settingNamed(name) === key);
  }
  // A line number would point into a text that is never saved.
  const entries = (await yamlEntries(text, path)).map((entry) =>
    (settingNamed(entry.name) ?? '') in wanted ? { ...entry, where: 'the new value' } : entry,
  );
  parseSettings([...entries, ...overrides]);
  return text;
}

/** A form sends numbers and booleans as text, which YAML would put in quotes, and sends line ends as \r\n. */
function asTyped(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().replace(/\r\n?/g, '\n');
  if (text === 'true' || text === 'false') return text === 'true';
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

function whyFixed(key: SettingKey, entry: SettingEntry | undefined, path: string): string | undefined {
  if (isSecret(key)) return `${variableOf(key)} is a secret. Set it in .env or the environment.`;
  if (!entry || entry.origin === 'file') return undefined;
  const place = entry.origin === 'flag' ? 'on the command line' : `in ${entry.where}`;
  return `${entry.name} is set ${place}, which wins over ${path}. Change or remove it there.`;
}
