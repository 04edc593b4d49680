import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findChromium } from '../../src/article/chromium.ts';
import { temporaryFolder } from '../support/folder.ts';

test('the setting comes first, then programs on PATH; a wrong setting is not covered up', async () => {
  const PATH = temporaryFolder({ 'chromium/a-folder': '', 'chromium-browser': '', 'google-chrome': '', mine: '' });
  for (const name of ['google-chrome', 'mine']) chmodSync(join(PATH, name), 0o755);
  expect(await findChromium(undefined, { PATH })).toBe(join(PATH, 'google-chrome'));
  expect(await findChromium('mine', { PATH })).toBe(join(PATH, 'mine'));
  expect(await findChromium(join(PATH, 'mine'), {})).toBe(join(PATH, 'mine'));
  expect(await findChromium(join(PATH, 'missing'), { PATH })).toBeUndefined();
});
