import { serveReference } from './bluesky.ts';
import { freePort } from './free-port.ts';
import { createDatabase } from './postgres.ts';

/**
 * Bluesky's own PDS, PLC directory and AppView on loopback. `serviceDid` leads the AppView to `feedUrl`, and `settle`
 * waits until it has seen every write.
 */
export async function startFullNetwork({ postgresUrl, feedUrl }) {
  const env = {
    PATH: process.env.PATH,
    DB_POSTGRES_URL: await createDatabase(postgresUrl),
    FEED_URL: feedUrl,
    APP_VIEW_PORT: await freePort(),
  };
  const { settleUrl, ...network } = await serveReference('network', 'serve-network.js', env);
  return {
    ...network,
    async settle() {
      const response = await fetch(settleUrl);
      if (!response.ok) throw new Error(await response.text());
    },
  };
}
