import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { escapeUTF8 as escaped } from 'entities';
import { z } from 'zod';
import { changeSettings, type SettingChanges } from '../config/change.ts';
import type { Configuration, SettingSources } from '../config/load.ts';
import type { Clock } from '../runtime/clock.ts';
import { shippedPath } from '../runtime/package.ts';
import { type Outlet, outletSchema, serveOutlet } from './outlet.ts';

interface SampleOptions {
  /** Files in data/sample. */
  editions: ('news' | 'earlier-news')[];
  clock: Clock;
  /** Settings, as variables. */
  env?: NodeJS.ProcessEnv;
  /** Settings for the folder's YAML file, where the desk can change them. */
  editable?: SettingChanges;
}

/**
 * Serves the fictional outlets on loopback, and gives `work` settings that read them into a temporary store.
 * The user's own settings are left out, so that no key is spent and no account is touched.
 */
export async function withSampleNews<T>(
  { editions, clock, env = {}, editable }: SampleOptions,
  work: (configuration: Configuration, sources: SettingSources) => Promise<T>,
): Promise<T> {
  const outlets = merged((await Promise.all(editions.map(readEdition))).flat());
  const now = clock();
  const sites = await Promise.all(outlets.map((outlet) => serveOutlet(outlet, { now, clock })));
  const folder = await mkdtemp(join(tmpdir(), 'skydesk-demo-'));
  try {
    const list = join(folder, 'feeds.opml');
    const outlines = sites.map(({ name, feedUrl }) => `<outline text="${escaped(name)}" xmlUrl="${feedUrl}"/>`);
    await writeFile(list, `<opml version="2.0"><body>${outlines.join('')}</body></opml>`);
    const hosts = sites.map(({ feedUrl }) => new URL(feedUrl).host);
    const assignments = [`feeds=${list}`, `allowHosts=${hosts.join(',')}`, `stateDir=${folder}`];
    const sources = { assignments, env, folder };
    return await work(await changeSettings(sources, { dailyCap: 48, ...editable }), sources);
  } finally {
    await Promise.all(sites.map((site) => site.close()));
    await rm(folder, { recursive: true, force: true });
  }
}

async function readEdition(name: string): Promise<Outlet[]> {
  return z.array(outletSchema).parse(JSON.parse(await readFile(shippedPath(`data/sample/${name}.json`), 'utf8')));
}

/** An outlet that is in several editions becomes one site with all its articles. */
function merged(outlets: Outlet[]): Outlet[] {
  const byName = new Map<string, Outlet>();
  for (const outlet of outlets) {
    const first = byName.get(outlet.name);
    byName.set(outlet.name, first ? { ...first, articles: [...first.articles, ...outlet.articles] } : outlet);
  }
  return [...byName.values()];
}
