import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * What the processes that ran with NODE_V8_COVERAGE set to `folder` loaded: V8 lists every script that it compiled,
 * whether imported or required. Gives the names of `packages`, and Skydesk's own `files` under dist/.
 */
export function loadedCode(folder) {
  const urls = readdirSync(folder).flatMap((name) =>
    JSON.parse(readFileSync(join(folder, name), 'utf8')).result.map(({ url }) => url),
  );
  const named = (list, pattern) => [...new Set(list.flatMap((url) => pattern.exec(url)?.[1] ?? []))].sort();
  const own = urls.filter((url) => !url.includes('/node_modules/'));
  return { packages: named(urls, /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/), files: named(own, /.*\/dist\/(.+)/) };
}
