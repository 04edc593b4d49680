import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from './folder.ts';
import { integrationTestsIn, needsOf } from './needs.ts';

// Put together here, or this file would itself be read as asking for the servers.
const asksFor = (address) => `inject('${address}')`;

const HELPERS = {
  'database.ts': `export const ENGINES = [\n  () => ${asksFor('postgresUrl')},\n];`,
  'room.ts': [
    "import { spawn } from 'node:child_process';",
    "import { ENGINES } from './database.ts';",
    "export const KEY = 'key';",
    '/** Unlike launch, this starts no program. */',
    `function account() {\n  return ${asksFor('blueskyUrl')};\n}`,
    'export async function room() {\n  return [account(), ...ENGINES];\n}',
    "export function launch() {\n  return spawn('node');\n}",
    'export const stop = (bot) => bot.launch;',
  ].join('\n'),
};

test.each([
  ['only the product', "import { a } from '../src/text/plain.ts';\na();", []],
  ['a server by itself', `connect(${asksFor('postgresUrl')});`, ['postgresUrl']],
  ['servers by way of two helpers', "import { room } from './room.ts';\nroom();", ['blueskyUrl', 'postgresUrl']],
  ['harmless parts of such a helper', "import { KEY, stop } from './room.ts';\nstop(KEY);", []],
  ['a renamed import', "import {\n  KEY,\n  launch as go,\n} from './room.ts';\ngo(KEY);", ['program']],
  ['a whole helper', "import * as all from './database.ts';\nall.ENGINES;", ['postgresUrl']],
  ['the build', "import { a } from '../dist/app/run.js';\na();", ['program']],
  ['the browser', "import { chromium } from 'playwright';\nchromium.launch();", ['program']],
  ['the mark', '// @integration\ncycle();', ['program']],
  ['a helper that is missing, which is left for vitest to report', "import { a } from './gone.ts';\na();", []],
])('the needs of a test that uses %s', (_name, source, needs) => {
  const folder = temporaryFolder({ ...HELPERS, 'a.test.ts': source });
  expect(needsOf(join(folder, 'a.test.ts'))).toEqual(needs);
});

test('integration tests are found in any folder but those of installed packages', () => {
  const marked = '// @integration';
  const folder = temporaryFolder({
    'unit.test.ts': '',
    'deep/down/a.test.ts': marked,
    'deep/helper.ts': marked,
    'deep/node_modules/b.test.ts': marked,
  });
  expect(integrationTestsIn(folder)).toEqual([join(folder, 'deep/down/a.test.ts')]);
});
