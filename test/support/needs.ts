// Works out from a test file's source what it needs outside its own process. A file that needs nothing is a unit test.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** A test asks for a shared server by injecting its address. */
const SERVER_ADDRESS = /\binject\('(blueskyUrl|postgresUrl)'\)/g;
/** Whoever uses one of these modules runs another program, or needs the build. */
const PROGRAM_MODULE = /^node:child_process$|^playwright$|\/dist\/|\/src\/article\/(browser|fetcher)\.ts$/;
/** For a file that starts a program from deep in the product, where its imports do not show it. */
const INTEGRATION_MARK = /^\/\/ @integration\b/m;

// Biome keeps top-level statements in the first column and strings in single quotes, so no parser is needed.
const IMPORT = /^import (?:([^';]+) from )?'([^']+)';/gm;
const STATEMENT_START = /^(?=[a-z])/m;
const DECLARED_NAME = /^(?:export )?(?:async )?(?:function\*?|const|let|class) (\w+)/;
const COMMENT = /^\s*(\/\/|\/\*|\*).*/gm;
/** A word that is not a property: `launch`, and `...launch`, but not `room.launch`. */
const NAME = /(?<!\w|[^.]\.)\w+/g;

/** The paths of the test files under `folder` that need something. */
export function integrationTestsIn(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : integrationTestsIn(path);
    return path.endsWith('.test.ts') && needsOf(path).length > 0 ? [path] : [];
  });
}

/**
 * Gives those of 'blueskyUrl', 'postgresUrl' and 'program' that the file needs, itself or through the helpers it uses.
 * Helpers are followed name by name, so taking a constant from one does not bring in the servers of its other functions.
 */
export function needsOf(testFile) {
  const needs = new Set();
  const followed = new Set();

  /** Looks at one top-level name of a file, or with no name at the whole file. */
  function follow(path, name = undefined) {
    if (followed.has(`${path}#${name}`) || !existsSync(path)) return;
    followed.add(`${path}#${name}`);
    const { isMarked, code, declarations, imports } = outlineOf(path);
    const used = declarations.get(name) ?? code;
    const names = new Set(used.match(NAME));
    if (isMarked) needs.add('program');
    for (const [, address] of used.matchAll(SERVER_ADDRESS)) needs.add(address);
    for (const declared of declarations.keys()) if (names.has(declared)) follow(path, declared);
    for (const { from, exported, local } of imports) {
      if (local && !names.has(local)) continue;
      if (PROGRAM_MODULE.test(from)) needs.add('program');
      else if (from.startsWith('.') && !from.includes('/src/')) follow(resolve(dirname(path), from), exported);
    }
  }

  follow(testFile);
  return [...needs].sort();
}

/** Kept by source and not by path, so that a file edited in watch mode is read anew. */
const outlines = new Map();

function outlineOf(path) {
  const source = readFileSync(path, 'utf8');
  if (!outlines.has(source)) outlines.set(source, outline(source));
  return outlines.get(source);
}

function outline(source) {
  const code = source.replace(IMPORT, '').replace(COMMENT, '');
  const declarations = new Map(
    code.split(STATEMENT_START).flatMap((statement) => {
      const name = DECLARED_NAME.exec(statement)?.[1];
      return name ? [[name, statement]] : [];
    }),
  );
  const imports = [...source.matchAll(IMPORT)].flatMap(([, clause, from]) => {
    if (!clause) return [{ from }];
    const bindings = [...clause.matchAll(/([\w*]+)(?: as (\w+))?/g)];
    return bindings.map(([, exported, local = exported]) => ({ from, exported, local }));
  });
  return { isMarked: INTEGRATION_MARK.test(source), code, declarations, imports };
}
