import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * What the processes that ran with NODE_V8_COVERAGE set to `folder` loaded: V8 lists every script that it compiled,
 * whether imported or required. Gives the names of `packages`, and Skydesk's own `files` without their extensions.
 */
export function loadedCode(folder) {
  const paths = readdirSync(folder)
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')).result)
    .flatMap(({ url }) => sourcesOf(url));
  const named = (list, pattern) => [...new Set(list.flatMap((path) => pattern.exec(path)?.[1] ?? []))].sort();
  const own = paths.filter((path) => !path.includes('node_modules/'));
  return {
    packages: named(paths, /.*node_modules\/((?:@[^/]+\/)?[^/]+)/),
    files: named(own, /.*\/(?:src|dist)\/(.+)\.[jt]s$/),
  };
}

/** The files that a script was bundled from, which its source map lists, or else the script itself. */
function sourcesOf(url) {
  const map = /^file:.*\/dist\//.test(url) && !url.includes('/node_modules/') && new URL(`${url}.map`);
  return map && existsSync(map) ? JSON.parse(readFileSync(map, 'utf8')).sources : [url];
}
