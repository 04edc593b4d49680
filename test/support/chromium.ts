import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findChromium, INSTALL_CHROMIUM } from '../../src/article/chromium.ts';

/** Vitest's global set-up: the tests drive a real Chromium, so a fresh machine gets one first. */
export default async function ensureChromium() {
  if (await findChromium()) return;
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    run('apt-get', 'update');
    run('apt-get', 'install', '--yes', '--no-install-recommends', 'chromium');
    if (await findChromium()) return;
  }
  run('npx', 'playwright', 'install', 'chromium');
  if (await findChromium()) return;
  throw new Error(
    `The tests need Chromium and could not get it (see above): ${INSTALL_CHROMIUM}, then run them again.`,
  );
}

function run(program, ...parameters) {
  console.error(`Chromium is missing. Running: ${program} ${parameters.join(' ')}`);
  spawnSync(program, parameters, {
    stdio: ['ignore', 2, 2],
    env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
  });
}
