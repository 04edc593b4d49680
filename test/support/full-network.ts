import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { installReferenceServer } from './bluesky.ts';
import { createDatabase } from './postgres.ts';

const FOLDER = fileURLToPath(new URL('reference-server', import.meta.url));

/**
 * Bluesky's own PDS, PLC directory and AppView on loopback. `serviceDid` leads the AppView to `feedUrl`, and `settle`
 * waits until it has seen every write.
 */
export async function startFullNetwork({ postgresUrl, feedUrl }) {
  await installReferenceServer();
  const env = { PATH: process.env.PATH, DB_POSTGRES_URL: await createDatabase(postgresUrl), FEED_URL: feedUrl };
  const child = spawn(join(FOLDER, 'node_modules/node/bin/node'), ['serve-network.js'], { cwd: FOLDER, env });
  let complaints = '';
  child.stderr.on('data', (chunk) => {
    complaints = `${complaints}${chunk}`.slice(-4000);
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  if (typeof line !== 'string') throw new Error(`The reference network did not start:\n${complaints}`);
  const { settleUrl, ...addresses } = JSON.parse(line);
  return {
    ...addresses,
    async settle() {
      const response = await fetch(settleUrl);
      if (!response.ok) throw new Error(await response.text());
    },
    async close() {
      child.stdin.end();
      await exited;
    },
  };
}
