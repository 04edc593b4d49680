import { access, constants, stat } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';
import type { Browser } from 'playwright';
import { SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';

const PROGRAM_NAMES = ['chromium', 'chromium-browser', 'google-chrome-stable', 'google-chrome', 'chrome.exe'];

export const INSTALL_CHROMIUM = 'install it (apt-get install chromium, or npx playwright install chromium)';

const LAUNCH_TIMEOUT_MS = 30 * SECOND_MS;

/** The browser runs strangers' scripts, so it gets what it needs to start and none of our keys. */
const INHERITED_VARIABLES =
  /^(?:PATH|HOME|TMPDIR|TE?MP|LANG|TZ|LD_LIBRARY_PATH|FONTCONFIG_\w+|XDG_\w+|SYSTEMROOT|LOCALAPPDATA)$/i;

const FLAGS = [
  // The browser can find nothing but our proxy, which also silences its own calls home.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  '--disable-background-networking',
  // UDP would go round the proxy. Chromium and its headless shell spell the WebRTC flag differently.
  '--disable-quic',
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--js-flags=--max-old-space-size=512',
];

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

export async function launchChromium(executablePath: string): Promise<Browser> {
  const { chromium } = await import('playwright');
  const launch = (chromiumSandbox: boolean) =>
    chromium.launch({
      executablePath,
      chromiumSandbox,
      args: FLAGS,
      env: Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED_VARIABLES.test(name))),
      timeout: LAUNCH_TIMEOUT_MS,
      // Playwright's handlers would end the process before a cycle has stopped cleanly.
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    });
  try {
    // Chromium's sandbox cannot start as root, nor in most containers.
    return await (process.getuid?.() === 0 ? launch(false) : launch(true).catch(() => launch(false)));
  } catch (error) {
    throw new Error(`Chromium at ${executablePath} did not start (${firstLine(error)})`, { cause: error });
  }
}

/** Playwright appends its whole call log to an error. */
export function firstLine(error: unknown): string {
  return messageOf(error).split('\n', 1).join('');
}
