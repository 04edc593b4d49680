import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { command } from '../support/in-process.ts';
import { FINE, QUAKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom } from '../support/newsroom.ts';

const news = (story, development, weight) => ({ kind: 'news', story, development, weight });
const ROWS = [
  [0, 'a', QUAKE, news('quake', 1, 3)],
  [7, 'b', QUAKE.again, news('quake', 1, 3)],
  [8, 'a', TREATY, news('treaty', 1, 2)],
  [9, 'b', { slug: 'stars', title: 'Horoscope: what the week holds', paragraphs: [''] }, { kind: 'other' }],
  [14, 'b', QUAKE.toll, news('quake', 2, 3)],
  [20, 'a', VACCINE, news('vaccine', 1, 2)],
].map(([hour, outlet, { slug, title, paragraphs }, label]) => ({
  time: new Date(Date.UTC(2031, 2, 3, hour)).toISOString(),
  url: `https://${outlet}.example/${slug}`,
  title,
  summary: paragraphs[0],
  ...label,
}));
const lines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');
const titles = ({ posts }) => posts.map(({ title }) => title);

async function backtest(content, flags, run = command) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'days'), content);
  return { ...(await run(['backtest', 'days', ...flags], { cwd })), files: readdirSync(cwd) };
}

test('a labelled file gives the timeline and its figures, and leaves nothing behind', async () => {
  const {
    code,
    lines: [result],
    files,
  } = await backtest(gzipSync(lines(ROWS)), ['--json'], skydesk);
  expect(code).toBe(0);
  expect(titles(result)).toEqual([QUAKE.title, TREATY.title, QUAKE.toll.title, VACCINE.title]);
  expect(result.posts[2]).toMatchObject({ updates: QUAKE.title, marks: ['good'] });
  expect(result).toMatchObject({ figures: { told: 1, updates: 1, repeats: 0, notNews: 0 }, missed: [] });
  expect(files).toEqual(['days']);
});

test('without labels it lists the best-rated news that was not posted', async () => {
  const bare = ROWS.map(({ time, url, title, summary }) => ({ time, url, title, summary }));
  const { stdout } = await backtest(lines(bare), ['--every', '840']);
  const [timeline, missed] = stdout.split('The best-rated news that was not posted');
  expect(timeline).toContain(QUAKE.toll.title);
  expect(missed).toContain(TREATY.title);
  expect(missed).not.toContain('Brask');
  expect(stdout).not.toContain('Must-tell');
});

test('compares two settings', async () => {
  const { stdout } = await backtest(lines(ROWS), ['--against', 'maxUpdatesPerStory=0']);
  expect(stdout).toMatch(
    /only with the current settings\n.*toll.*\n.*updates: .*\n\n.*only with maxUpdatesPerStory=0\nNone/,
  );
  expect(stdout).toMatch(/Updates told +1\.00 +0\.00/);
});

test.each([
  ['a bad time', lines([ROWS[0], { ...ROWS[1], time: '3/4/31' }]), [], 'days:2: time: expected a time'],
  ['an empty file', '\n', [], 'holds no items'],
  ['a damaged archive', gzipSync(lines(ROWS)).subarray(0, 40), [], 'cannot be unzipped'],
  ['years of days', lines([ROWS[0], { ...ROWS[1], time: '2040-01-01T00:00Z' }]), [], 'Give --days'],
  ['an unknown setting', lines(ROWS), ['--against', 'selectivty=low'], 'selectivity'],
  ['prompts but no model', lines(ROWS), ['--against-prompts', '.'], 'Only a model reads prompts'],
])('refuses %s', async (_, content, flags, message) => {
  expect(await backtest(content, flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('runs over the stored items, fetching and posting nothing', async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  expect((await room.command('backtest')).stderr).toContain('holds no items yet');
  await room.cycle();
  room.skip(2 * HOUR_MS);
  room.sites[0].articles.push({ ...FINE, at: room.clock() });
  await room.cycle({ dryRun: true });
  const requests = room.sites[0].requests.length;

  const {
    lines: [result],
  } = await room.command('backtest', '--days', '9');

  // The vaccine was really posted before the first simulated cycle.
  expect(titles(result)).toEqual([FINE.title]);
  expect(room.sites[0].requests).toHaveLength(requests);
  expect(await room.account.posts()).toHaveLength(1);
});

test('compares two prompt folders, and asks nothing twice', async () => {
  const select = ({ prompt }) => (prompt.startsWith('Post nothing') ? { ranking: [] } : undefined);
  const room = await newsroom({ model: { select } });
  const folder = temporaryFolder({
    'days.jsonl': lines(ROWS.slice(2, 3)),
    'quiet/select.md': 'Post nothing. {{candidates}}',
  });
  const compare = () =>
    room.command('backtest', join(folder, 'days.jsonl'), '--against-prompts', join(folder, 'quiet'));

  const {
    lines: [result],
  } = await compare();
  const calls = room.gemini.calls.length;
  await compare();

  expect([titles(result), titles(result.against)]).toEqual([[TREATY.title], []]);
  expect(room.gemini.calls).toHaveLength(calls);
});
