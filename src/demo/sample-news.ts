import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { type Configuration, configure } from '../config/load.ts';
import { settingsSchema } from '../config/schema.ts';
import { shippedPath } from '../runtime/package.ts';
import { outletSchema, serveOutlet } from './outlet.ts';

/**
 * Serves the fictional outlets on loopback, and gives `work` settings that read them into a temporary store.
 * The user's own settings are left out, so that no key is spent and no account is touched.
 */
export async function withSampleNews<T>(work: (configuration: Configuration) => Promise<T>): Promise<T> {
  const outlets = z.array(outletSchema).parse(JSON.parse(await readFile(shippedPath('data/sample/news.json'), 'utf8')));
  const sites = await Promise.all(outlets.map((outlet) => serveOutlet(outlet, Date.now())));
  const stateDir = await mkdtemp(join(tmpdir(), 'skydesk-demo-'));
  try {
    const feeds = sites.map(({ feedUrl }) => feedUrl);
    const allowHosts = feeds.map((url) => new URL(url).host);
    return await work(configure(settingsSchema.parse({ feeds, allowHosts, stateDir }), {}));
  } finally {
    await Promise.all(sites.map((site) => site.close()));
    await rm(stateDir, { recursive: true, force: true });
  }
}
