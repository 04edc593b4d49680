import { existsSync } from 'node:fs';
import { addSources } from '../../collect/own-list.ts';
import { type FeedSource, sourceLine } from '../../collect/source-list.ts';
import { loadSources, SHIPPED_LIST } from '../../collect/sources.ts';
import { changeEnvFile, changeSettings } from '../../config/change.ts';
import { flagEntries, type SettingEntry } from '../../config/layers.ts';
import {
  decidingEntries,
  loadConfiguration,
  parseSettings,
  readOverrides,
  type SettingSources,
} from '../../config/load.ts';
import { isSecret, type SettingKey, settingNamed } from '../../config/schema.ts';
import { readTextFile } from '../../text/file.ts';
import { updateTextFile } from '../../text/write-file.ts';

const LIST_HEADING = `# The account's sources: one \`URL [topic] [on-beat]\` a line. \`skydesk sources\` and the desk edit this list.
# on-beat says that all a feed carries is on the beat. discovered says that a page gave the address, so it is not trusted.
`;

/** Each is of no use without a secret, so it is kept with it in .env. */
const LOGIN_KEYS: SettingKey[] = ['blueskyHandle', 'mastodonUrl'];

/** What the flags of every command say: --feeds, --prompts-dir, --state-dir and --set. */
interface Flags {
  entries: Map<SettingKey, SettingEntry>;
  feeds: FeedSource[];
  promptsDir?: string;
}

/** Checks the flags before anything is written. The paths that they give start from the working directory. */
export async function readFlags(sources: SettingSources): Promise<Flags> {
  const entries = decidingEntries(flagEntries(sources.assignments));
  if (sources.assignments.length === 0) return { entries, feeds: [] };
  const { feeds, promptsDir } = parseSettings((await readOverrides(sources)).entries);
  return {
    entries,
    feeds: entries.has('feeds') ? await loadSources(feeds) : [],
    promptsDir: entries.has('promptsDir') ? promptsDir : undefined,
  };
}

/** Makes the flags the folder's own settings. The prompts have been copied into it instead. */
export async function saveFlags(sources: SettingSources, { entries, feeds }: Flags): Promise<void> {
  // A flag wins over this shell's environment, here as everywhere.
  const isFlagged = (name: string) => [...entries.keys()].some((key) => key === settingNamed(name));
  const env = Object.fromEntries(Object.entries(sources.env).filter(([name]) => !isFlagged(name)));
  const values = [...entries]
    .filter(([key]) => key !== 'feeds' && key !== 'promptsDir')
    .map(([key, { value }]) => [key, String(value)] as const);
  const forEnv = values.filter(([key]) => isSecret(key) || LOGIN_KEYS.includes(key));
  const forYaml = values.filter((value) => !forEnv.includes(value));
  if (forEnv.length > 0) await changeEnvFile(sources.folder, Object.fromEntries(forEnv));
  if (forYaml.length > 0) await changeSettings({ ...sources, env }, Object.fromEntries(forYaml));
  if (feeds.length > 0) await saveSources({ ...sources, env }, feeds);
}

/** The operator's first sources take the place of the starter list. A list that anyone has edited is added to. */
export async function saveSources(sources: SettingSources, added: FeedSource[]): Promise<void> {
  const starter = await starterList(sources);
  if (starter) await updateTextFile(starter, () => `${LIST_HEADING}\n${added.map(sourceLine).join('\n')}\n`);
  else await addSources(sources, added, { withoutShipped: true });
}

/** The path of the list in use, if it is an untouched copy of the shipped one. */
export async function starterList(sources: SettingSources): Promise<string | undefined> {
  const { feeds } = (await loadConfiguration(sources)).settings;
  const path = feeds.length === 1 && feeds[0]?.location === 'feeds.txt' ? feeds[0].location : undefined;
  return path && existsSync(path) && (await readTextFile(path)) === (await readTextFile(SHIPPED_LIST))
    ? path
    : undefined;
}
