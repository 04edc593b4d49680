import assert from 'node:assert/strict';
import { MAIN } from '../test/support/command-line.ts';
import { atMost, inTurns, whole } from './measuring/figures.ts';
import { measureProcess, withFolder } from './measuring/process.ts';

export default function () {
  return withFolder(async (cwd) => {
    const [help, bare] = await inTurns(21, [
      () => measureProcess([MAIN, '--help'], { cwd }),
      () => measureProcess(['-e', '0'], { cwd }),
    ]);
    assert.match(help.stdout, /^Usage: skydesk/);
    const measure = `skydesk --help (${whole(help.wall * 1000)} ms) over node -e 0 (${whole(bare.wall * 1000)} ms)`;
    return [atMost(measure, help.wall / bare.wall, 3)];
  });
}
