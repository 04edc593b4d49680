import { isDeepStrictEqual } from 'node:util';
import { loadConfiguration } from '../../config/load.ts';
import { SETTING_KEYS, type SettingKey } from '../../config/schema.ts';
import { messageOf } from '../../runtime/errors.ts';
import type { Desk } from '../context.ts';
import { SETTING_FIELDS } from './fields.ts';

/** Others may be built into the store, the account or the server, which stay as they were opened. */
const FOLLOWED: SettingKey[] = ['feeds', 'promptsDir', ...SETTING_FIELDS.map(({ key }) => key)];

/** Reads the files again, whoever changed them. While they hold a mistake, the desk keeps the last good settings. */
export async function refreshSettings(desk: Desk): Promise<void> {
  try {
    const { settings: fresh } = await loadConfiguration(desk.settingSources);
    const before = desk.settings;
    desk.settings = { ...before, ...Object.fromEntries(FOLLOWED.map((key) => [key, fresh[key]])) };
    if (fresh.schedule !== before.schedule || fresh.timeZone !== before.timeZone) desk.reschedule?.();
    const behind = SETTING_KEYS.filter((key) => !isDeepStrictEqual(fresh[key], desk.settings[key]));
    desk.settingsNotice =
      behind.length > 0
        ? `The settings have changed (${behind.join(', ')}). Cycles use the new ones; restart to bring the desk up to date.`
        : undefined;
  } catch (error) {
    desk.settingsNotice = `The settings have changed, and no cycle can run until they are mended. ${messageOf(error)}`;
  }
}
