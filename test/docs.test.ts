import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.ts';
import { loadConfiguration } from '../src/config/load.ts';
import { SETTING_KEYS, settingsSchema, variableOf } from '../src/config/schema.ts';
import { shippedPath } from '../src/runtime/package.ts';
import { temporaryFolder } from './support/folder.ts';

const read = (path) => readFileSync(shippedPath(path), 'utf8');
const inFolder = (folder) => readdirSync(shippedPath(folder)).map((name) => `${folder}/${name}`);
const PAGES = ['README.md', ...inFolder('docs').filter((path) => path.endsWith('.md'))];

/** Every command, by the words that follow `skydesk`. */
function commandsUnder(parent, words = []) {
  return parent.commands.flatMap((command) => {
    const path = [...words, command.name()];
    return [[path.join(' '), command], ...commandsUnder(command, path)];
  });
}

const COMMANDS = new Map(commandsUnder(createProgram()));

/** The command lines in code blocks and spans, without `skydesk`, its folder and any comment. */
const COMMAND_LINES = PAGES.flatMap((page) => read(page).match(/```(?:sh|console)\n.*?```|`[^`\n]+`/gs) ?? [])
  .flatMap((code) => [...code.matchAll(/(?:^|`|\$ |&& |npx )skydesk (?:-C \S+ )?([a-z][^`#&\n]*)/gm)])
  .map(([, line]) => line.trim());

function commandOf(line) {
  const [first, second = ''] = line.split(' ');
  return COMMANDS.get(first)?.commands.length > 0 && /^[a-z]/.test(second) ? `${first} ${second}` : first;
}

test('the manual names every command', () => {
  const named = COMMAND_LINES.map(commandOf);
  const runnable = [...COMMANDS].filter(([, command]) => command.commands.length === 0).map(([name]) => name);
  expect(runnable).toContain('drafts approve');
  expect(runnable.filter((name) => !named.includes(name))).toEqual([]);
});

test('every command line in the docs uses a command and flags that exist', () => {
  const wrong = COMMAND_LINES.filter((line) => {
    const flags = COMMANDS.get(commandOf(line))?.options.map(({ long }) => long);
    return !flags || line.match(/--[a-z-]+/g)?.some((flag) => !flags.includes(flag));
  });
  expect(wrong).toEqual([]);
});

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
