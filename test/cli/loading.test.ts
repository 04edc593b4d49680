import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadedCode } from '../../bench/measuring/loaded.ts';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { TREATY } from '../support/news.ts';
import { newsroom, WITH_CARDS } from '../support/newsroom.ts';

const FOR_A_POST = ['@mozilla/readability', 'sharp', '@atproto/api', '@google/genai', 'rss-parser'];
const FOR_AWKWARD_PAGES = ['jsdom', 'playwright', 'playwright-core'];
const FOR_CUSTOM_FEEDS = /^(feedgen\/|cli\/feed-service|audience\/jetstream\/(listener|indexer|socket))/;

/** What the command line loads while `use` runs it. */
async function loadedBy(env, use) {
  env.NODE_V8_COVERAGE = join(temporaryFolder(), 'coverage');
  await use();
  return loadedCode(env.NODE_V8_COVERAGE);
}

test('--help loads only commander', async () => {
  const env = {};
  const { packages } = await loadedBy(env, () => skydesk(['--help'], { cwd: temporaryFolder(), env }));
  expect(packages).toEqual(['commander']);
});

test('a cycle with nothing new loads none of the libraries that a post needs', async () => {
  const answers = {};
  const room = await newsroom({ outlets: [[TREATY]], model: answers, env: WITH_CARDS });
  const cycle = (ending) => loadedBy(room.env, async () => expect((await room.run('run')).json).toMatchObject(ending));

  const posting = await cycle({ outcome: 'posted' });
  expect(posting.packages).toEqual(expect.arrayContaining(FOR_A_POST));
  expect(posting.packages.filter((name) => FOR_AWKWARD_PAGES.includes(name))).toEqual([]);

  room.sites[0].articles.push({ slug: 'fete', title: 'Village fete moves to June', paragraphs: ['It was in May.'] });
  answers.select = { ranking: [] };
  expect(await room.cycle()).toMatchObject({ reason: 'No story is worth posting now.' });

  const { packages } = await cycle({ reason: 'Nothing is new since the last cycle.' });
  const unwanted = [...FOR_A_POST, ...FOR_AWKWARD_PAGES, 'xml2js', 'sax', 'pg', 'hono'];
  expect(packages.filter((name) => unwanted.includes(name))).toEqual([]);
});

test.each([
  ['off', {}, false],
  ['on', { SKYDESK_FEED_HOSTNAME: 'feeds.example.test' }, true],
])('with custom feeds %s, start loads their code only if it needs it', async (_name, env, isNeeded) => {
  const room = await newsroom({ env: { SKYDESK_PORT: '0', ...env } });
  const { files, packages } = await loadedBy(room.env, async () => {
    const server = room.launch('start', '--dry-run');
    await expect.poll(() => server.output.stderr).toContain('"stage":"done"');
    server.child.kill('SIGTERM');
    await server.done;
  });
  expect(files).toContain('cli/start');
  expect(files.some((file) => FOR_CUSTOM_FEEDS.test(file))).toBe(isNeeded);
  if (!isNeeded) expect(packages.filter((name) => name.startsWith('@atproto/'))).toEqual([]);
});
