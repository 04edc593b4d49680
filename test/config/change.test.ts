import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeEnvFile, changeSettings, describeSettings } from '../../src/config/change.ts';
import { readEnvFile } from '../../src/config/layers.ts';
import { temporaryFolder } from '../support/folder.ts';

function setUp(yaml, { files = {}, ...more } = {}) {
  const folder = temporaryFolder({ ...(yaml === undefined ? {} : { 'skydesk.yaml': yaml }), ...files });
  const path = join(folder, 'skydesk.yaml');
  return { path, sources: { assignments: [], env: {}, folder, ...more }, read: () => readFileSync(path, 'utf8') };
}

test('each setting says where it comes from, and why it cannot be changed', async () => {
  const { sources, path } = setUp('quietHours: 23-7\nport: 1\n', {
    files: { '.env': 'SKYDESK_PORT=2\nGEMINI_API_KEY=hunter2hunter2\nSKYDESK_BEAT=' },
    env: { SKYDESK_LANGUAGE: 'de' },
    assignments: ['dailyCap=3'],
  });
  const { stateOf } = await describeSettings(sources);
  expect(['beat', 'quietHours', 'port', 'language', 'dailyCap', 'geminiApiKey'].map(stateOf)).toEqual([
    { origin: 'default' },
    { origin: 'file', written: '23-7' },
    { origin: '.env', written: '2', locked: expect.stringContaining('SKYDESK_PORT is set in .env') },
    { origin: 'environment', written: 'de', locked: expect.stringContaining('in the environment') },
    { origin: 'flag', written: '3', locked: expect.stringContaining('on the command line') },
    { origin: '.env', locked: expect.stringContaining('is a secret') },
  ]);
  chmodSync(path, 0o444);
  expect((await describeSettings(sources)).stateOf('beat').locked).toMatch(/read-only/);
});

test.each([
  ['no file', undefined, { dailyCap: '5', approval: 'true' }, 'approval: true\ndailyCap: 5\n'],
  ['only comments', '# mine', { dailyCap: 5 }, '# mine\ndailyCap: 5\n'],
  [
    'another spelling, among comments',
    '# top\n\n\nDAILY_CAP: 3 # few\nport:    80   # odd\n',
    { dailyCap: 5 },
    '# top\n\n\nDAILY_CAP: 5 # few\nport:    80   # odd\n',
  ],
  ['a key with no value', 'beat:\n# next\nport: 1\n', { beat: 'Bees' }, 'beat: Bees\n# next\nport: 1\n'],
  ['a comment for a value', 'beat: # say\n# next\n', { beat: 'Bees' }, 'beat: Bees # say\n# next\n'],
  ['an example', '# approval: true\n\nport: 1\n', { approval: true }, '# approval: true\napproval: true\n\nport: 1\n'],
  [
    'a list with comments',
    'exclude:\n  # dull\n  - golf # very\n  - darts\n\n# next\nport: 1\n',
    { exclude: ['golf', 'polo'] },
    'exclude:\n  # dull\n  - golf # very\n  - polo\n\n# next\nport: 1\n',
  ],
  [
    'entries that go from under a heading',
    'exclude:\n  - a\n\n  # games\n  - b # why\n  - c\n  # - spare\n  - d\nport: 1\n',
    { exclude: ['a', 'c'] },
    'exclude:\n  - a\n\n  # games\n  - c\n  # - spare\nport: 1\n',
  ],
  [
    'an entry that is changed',
    'exclude:\n  - a\n  # games\n  - b # why\n',
    { exclude: ['a', 'c'] },
    'exclude:\n  - a\n  # games\n  - c # why\n',
  ],
  ['a list on one line', 'exclude: [golf] # dull\n', { exclude: ['golf', 'polo'] }, 'exclude: [golf, polo] # dull\n'],
  ['a list that is emptied', 'exclude:\n- golf\nport: 1\n', { exclude: [] }, 'exclude: []\nport: 1\n'],
  ['a removal', '# why\nbeat: >\n  Bees\nport: 1\nBEAT: Ants\n', { beat: '' }, '# why\nport: 1\n'],
  ['the last removal', '# why\nport: 1\n', { port: undefined }, '# why\n'],
  ['Windows line ends', 'port: 1\r\n', { schedule: '*/5 * * * *' }, 'port: 1\r\nschedule: "*/5 * * * *"\r\n'],
  ['typing slips', 'tags: #Bees\nport:\u00a01\n', { port: 2 }, 'tags: "#Bees"\nport: 2\n'],
  ['a comment like a hashtag', 'beat: "Ants" #mine\n', { beat: 'Bees' }, 'beat: Bees # mine\n'],
  ['JSON', '{"port": 1, "dailyCap": 2}', { port: 3 }, '{"port": 3, "dailyCap": 2}\n'],
  ['a bad value that is mended', 'port: x\n', { port: 3 }, 'port: 3\n'],
])('a change touches only its own lines: %s', async (_case, before, changes, after) => {
  const { sources, read } = setUp(before);
  await changeSettings(sources, changes);
  expect(read()).toBe(after);
});

test('any text is read back as it was given', async () => {
  const { sources } = setUp('beat: Bees # mine\nport: 1\n');
  const unit = fc.constantFrom(...'a1 #:"\'\n\t{[*@-|>\\\u00a0“”é', 'port: 2');
  await fc.assert(
    fc.asyncProperty(fc.string({ unit }), async (beat) => {
      const { settings } = await changeSettings(sources, { beat });
      expect([settings.beat ?? '', settings.port]).toEqual([beat.trim(), 1]);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([
  [{ dailyCap: -1 }, /dailyCap \(the new value\): expected a number/],
  [{ beat: 'Bees', language: 'fr' }, /SKYDESK_LANGUAGE is set in the environment/],
  [{ geminiApiKey: 'hunter2hunter2' }, /is a secret/],
  [{ mastodonUrl: 'https://social.example' }, /MASTODON_ACCESS_TOKEN is not/],
])('a change that cannot take effect writes nothing (%#)', async (changes, message) => {
  const { sources, read } = setUp('port: 1\n', { env: { SKYDESK_LANGUAGE: 'de' } });
  await expect(changeSettings(sources, changes)).rejects.toThrow(message);
  expect(read()).toBe('port: 1\n');
});

test('two writers who add to one list both succeed', async () => {
  const { sources } = setUp(undefined);
  const add = (word) => changeSettings(sources, ({ exclude = [] }) => ({ exclude: [...exclude, word] }));
  await Promise.all([add('golf'), add('polo')]);
  expect((await add('darts')).settings.exclude.sort()).toEqual(['darts', 'golf', 'polo']);
});

test('a secret goes into its own line of .env, whatever it holds, and the file becomes private', async () => {
  const folder = temporaryFolder({ '.env': '# mine\r\nexport GEMINI_API_KEY="a #b" # old\r\nOTHER=1' });
  await changeEnvFile(folder, { geminiApiKey: 'new', blueskyAppPassword: "it's $1 #2" });
  expect(readFileSync(join(folder, '.env'), 'utf8')).toMatch(
    /^# mine\r\nexport GEMINI_API_KEY=new # old\r\nOTHER=1\r\n/,
  );
  expect((await readEnvFile(folder)).BLUESKY_APP_PASSWORD).toBe("it's $1 #2");
  expect(statSync(join(folder, '.env')).mode & 0o777).toBe(0o600);
});
