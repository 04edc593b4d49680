import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfiguration } from '../src/config/load.ts';
import { SETTING_KEYS, settingsSchema, variableOf } from '../src/config/schema.ts';
import { shippedPath } from '../src/runtime/package.ts';
import { temporaryFolder } from './support/folder.ts';

const read = (path) => readFileSync(shippedPath(path), 'utf8');
const inFolder = (folder) => readdirSync(shippedPath(folder)).map((name) => `${folder}/${name}`);
const PAGES = ['README.md', ...inFolder('docs').filter((path) => path.endsWith('.md'))];

test('the configuration page lists every setting with its default, and no other', () => {
  const defaults = settingsSchema.parse({});
  const shown = (value) => (typeof value === 'object' && !Array.isArray(value) ? '' : String(value ?? ''));
  const rows = [...read('docs/configuration.md').matchAll(/^\| `([A-Z_]+)` \| (?:`([^`]*)` )?\|/gm)];
  expect(Object.fromEntries(rows.map(([, variable, value = '']) => [variable, value]))).toEqual(
    Object.fromEntries(SETTING_KEYS.map((key) => [variableOf(key), shown(defaults[key])])),
  );
});

test('every variable that the docs, messages and deployment files name is a setting', () => {
  const sources = readdirSync(shippedPath('src'), { recursive: true }).filter((path) => path.endsWith('.ts'));
  const paths = [
    ...PAGES,
    ...inFolder('deploy'),
    'Dockerfile',
    '.env.example',
    ...sources.map((path) => `src/${path}`),
  ];
  const named = paths.flatMap((path) => read(path).match(/\bSKYDESK_[A-Z_]+/g) ?? []);
  expect(SETTING_KEYS.map(variableOf)).toEqual(expect.arrayContaining([...new Set(named)]));
});

test('every YAML example in the docs is valid settings', async () => {
  const examples = PAGES.flatMap((page) => [...read(page).matchAll(/```yaml\n(.*?)```/gs)].map(([, yaml]) => yaml));
  for (const yaml of examples) {
    const folder = temporaryFolder({ 'skydesk.yaml': yaml });
    await expect(loadConfiguration({ assignments: [], env: {}, folder })).resolves.toHaveProperty('settings');
  }
});

test.each(PAGES)('every link in %s leads to a file, and to a heading in it', (page) => {
  const anchorsOf = (path) =>
    (readFileSync(path, 'utf8').match(/^#+ .*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .trim()
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const path = shippedPath(file ? join(dirname(page), file) : page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
