import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FEED_ITEMS } from '../world/sites.ts';
import { baselineScript, measureProcess } from './process.ts';

/** What a process costs that only asks for every feed at once and parses it. `feeds` is `read` or `unchanged`. */
export async function measureLimit({ sites, root }, feeds) {
  const path = join(root, 'limit.json');
  const requests = sites.feedUrls.map((url) => (feeds === 'read' ? { url } : { url, etag: sites.etagOf(url) }));
  writeFileSync(path, JSON.stringify(requests));
  const run = await measureProcess([baselineScript('limit.js'), path], { cwd: root });
  assert.equal(Number(run.stdout), feeds === 'read' ? requests.length * FEED_ITEMS : 0);
  return run;
}
