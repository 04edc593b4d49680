import { constants, existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { shippedPath } from '../runtime/package.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns } from './terminal.ts';

const SETTINGS_FILES: Starter[] = [
  ['.env', '.env.example'],
  ['skydesk.yaml', 'data/starter.yaml'],
  ['feeds.txt', 'data/feeds.txt'],
];

type Starter = [name: string, shipped: string];

export async function init(
  call: Invocation,
  folder: string,
  { promptsOnly = false }: { promptsOnly?: boolean },
): Promise<number> {
  const prompts = (await readdir(shippedPath('prompts'))).map(
    (name): Starter => [`prompts/${name}`, `prompts/${name}`],
  );
  const starters = promptsOnly ? prompts : [...SETTINGS_FILES, ...prompts];
  const files = [];
  for (const [name, shipped] of starters) {
    const path = join(folder, name);
    const isWritten = !existsSync(path);
    if (isWritten) {
      await mkdir(dirname(path), { recursive: true });
      await copyFile(shippedPath(shipped), path, constants.COPYFILE_EXCL);
      await chmod(path, name === '.env' ? 0o600 : 0o644);
    }
    files.push({ path, written: isWritten });
  }
  call.print(
    { files },
    `${columns(files.map(({ path, written }) => [written ? 'wrote' : 'kept', path]))}${promptsOnly ? '' : nextSteps(folder)}`,
  );
  return EXIT_DONE;
}

function nextSteps(folder: string): string {
  const command = folder === '.' ? 'skydesk' : `skydesk -C ${folder}`;
  return `

Next:
  1. Put your Gemini key and Bluesky app password in ${join(folder, '.env')}.
  2. ${command} doctor
  3. ${command} run --dry-run`;
}
