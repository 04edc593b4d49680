import { constants, existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { shippedPath } from '../runtime/package.ts';
import { EXIT_DONE } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';
import { columns } from './terminal.ts';

const NEXT_STEPS = `Next:
  1. Put your Gemini key and Bluesky app password in .env.
  2. skydesk doctor
  3. skydesk run --dry-run`;

export async function init(call: Invocation, folder: string): Promise<number> {
  const prompts = (await readdir(shippedPath('prompts'))).map((name) => `prompts/${name}`);
  const starters: [name: string, shipped: string][] = [
    ['.env', '.env.example'],
    ['skydesk.yaml', 'data/starter.yaml'],
    ['feeds.txt', 'data/feeds.txt'],
    ...prompts.map((name): [string, string] => [name, name]),
  ];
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
    `${columns(files.map(({ path, written }) => [written ? 'wrote' : 'kept', path]))}\n\n${NEXT_STEPS}`,
  );
  return EXIT_DONE;
}
