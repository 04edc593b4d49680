import { access, constants, stat } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';

const PROGRAM_NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome', 'chrome.exe'];

export const INSTALL_CHROMIUM = 'install it (apt-get install chromium, or npx playwright install chromium)';

/** The setting (a path or a program's name) if there is one, else a Chromium on PATH, else Playwright's own. */
export async function findChromium(
  setting?: string,
  env: NodeJS.ProcessEnv = process.env,
): Promise<string | undefined> {
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = (name: string) => folders.map((folder) => join(folder, name));
  // A wrong setting should be noticed, not covered up by another browser.
  if (setting) return firstProgram([resolve(setting), ...onPath(setting)]);
  const installed = await firstProgram(PROGRAM_NAMES.flatMap(onPath));
  if (installed) return installed;
  const { chromium } = await import('playwright');
  return firstProgram([chromium.executablePath()]);
}

async function firstProgram(paths: string[]): Promise<string | undefined> {
  for (const path of paths) if (await isProgram(path)) return path;
  return undefined;
}

async function isProgram(path: string): Promise<boolean> {
  try {
    await access(path, constants.X_OK);
    return (await stat(path)).isFile();
  } catch {
    return false;
  }
}
