import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import { expect, test } from 'vitest';
import { shippedPath } from '../src/runtime/package.ts';

/** A folder may import only from the layers after its own. docs/architecture.md draws the same. */
const LAYERS = [
  ['cli'],
  ['demo', 'train'],
  ['desk', 'eval', 'feedgen'],
  ['app', 'history'],
  ['cycle'],
  ['audience'],
  ['editor', 'publish'],
  ['collect', 'stories', 'article', 'compose'],
  ['llm'],
  ['store', 'net', 'config', 'learned'],
  ['text'],
  ['runtime'],
];

const SOURCE = shippedPath('src');
const files = readdirSync(SOURCE, { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => {
    const source = readFileSync(join(SOURCE, path), 'utf8');
    const named = [...source.matchAll(/(?:\bfrom |\bimport\(|^import )'([^']+)'/gm)].map(([, name]) => name);
    const imports = named.filter((name) => name.startsWith('.')).map((name) => normalize(join(dirname(path), name)));
    return { path, source, imports, packages: named.filter((name) => !/^(\.|node:)/.test(name)) };
  });

const folderOf = (path) => path.split(sep)[0];
const layerOf = (path) => LAYERS.findIndex((layer) => layer.includes(folderOf(path)));

test('every folder has a layer', () => {
  expect([...new Set(files.map(({ path }) => folderOf(path)))].sort()).toEqual(LAYERS.flat().sort());
});

test('imports point one way', () => {
  const upward = files.flatMap(({ path, imports }) =>
    imports
      .filter((target) => folderOf(target) !== folderOf(path) && layerOf(target) <= layerOf(path))
      .map((target) => `${path} -> ${target}`),
  );
  expect(upward).toEqual([]);
});

test('no file imports itself by way of others', () => {
  // Peel off the files that import nothing left, or that nothing left imports. What stays is in a cycle.
  const left = new Map(files.map(({ path, imports }) => [path, imports]));
  for (let before = 0; before !== left.size; ) {
    before = left.size;
    const imported = new Set([...left.values()].flat());
    for (const [path, imports] of left) {
      if (!imported.has(path) || !imports.some((target) => left.has(target))) left.delete(path);
    }
  }
  expect([...left.keys()]).toEqual([]);
});

test('only the store speaks SQL', () => {
  const speaking = files.filter(
    ({ source, packages }) =>
      packages.includes('kysely') || /\.(selectFrom|insertInto|updateTable|deleteFrom)\(/.test(source),
  );
  expect([...new Set(speaking.map(({ path }) => folderOf(path)))]).toEqual(['store']);
});

test('the source imports only packages that are installed with it', () => {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(shippedPath('package.json'), 'utf8'));
  const imported = files.flatMap(({ packages }) => packages.map((name) => name.match(/^(@[^/]+\/)?[^/]+/)[0]));
  expect([...new Set(imported)].filter((name) => !(name in { ...dependencies, ...optionalDependencies }))).toEqual([]);
});
