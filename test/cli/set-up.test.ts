import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfiguration } from '../../src/config/load.ts';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { command } from '../support/in-process.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { articlePage } from '../support/news-site.ts';
import { newsroom } from '../support/newsroom.ts';

const statuses = ({ checks }) => Object.fromEntries(checks.map(({ check, status }) => [check, status]));

test('init writes files that are valid as they stand, and never overwrites', async () => {
  const cwd = temporaryFolder({ 'feeds.txt': 'mine' });
  const { json } = await command(['init', '--json'], { cwd });
  expect(json.files).toContainEqual({ path: 'feeds.txt', written: false });
  expect(readFileSync(join(cwd, 'feeds.txt'), 'utf8')).toBe('mine');
  expect(statSync(join(cwd, '.env')).mode & 0o777).toBe(0o600);
  const { settings } = await loadConfiguration({ assignments: [], env: {}, folder: cwd });
  expect(settings).toMatchObject({ feeds: [{ location: 'feeds.txt' }], promptsDir: 'prompts' });
  expect(readFileSync(join(cwd, 'prompts/select.md'), 'utf8')).toContain('{{candidates}}');
});

test('doctor passes a sound set-up, once the profile is labelled', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], model: true });
  expect((await room.run('label-as-bot')).json).toEqual({ result: 'labelled' });
  const { code, json } = await room.run('doctor');
  expect(code).toBe(0);
  const all = ['settings', 'prompts', 'filters', 'feeds', 'articles', 'chromium', 'store', 'models', 'bluesky'];
  expect(statuses(json)).toEqual(Object.fromEntries(all.map((check) => [check, 'ok'])));
});

test('doctor finds five faults in one go, each with its fix', async () => {
  const env = {
    GEMINI_API_KEY: 'a-wrong-key',
    BLUESKY_APP_PASSWORD: 'a-wrong-password',
    SKYDESK_CHROMIUM_PATH: '/no/chromium',
  };
  const room = await newsroom({ model: true, env: { ...env, SKYDESK_PROMPTS_DIR: '.' } });
  writeFileSync(join(room.folder, 'write.md'), 'Write.\n{{artcle}}');
  room.sites[0].routes['/feed.xml'] = (_request, response) => response.writeHead(404).end();

  const { code, json } = await room.command('doctor');

  expect(code).toBe(1);
  const failures = json.checks.filter(({ status }) => status === 'failed');
  expect(Object.fromEntries(failures.map(({ check, detail, fix }) => [check, `${detail} ${fix}`]))).toEqual({
    prompts: expect.stringMatching(/write\.md.*2.*article/),
    feeds: expect.stringMatching(/404.*SKYDESK_FEEDS/s),
    chromium: expect.stringContaining('SKYDESK_CHROMIUM_PATH'),
    models: expect.stringContaining('GEMINI_API_KEY'),
    bluesky: expect.stringContaining('BLUESKY_APP_PASSWORD'),
  });
});

test('inspect prints a line for each source, and an error does not stop the rest', async () => {
  const room = await newsroom({
    outlets: [[{ ...TREATY, at: Date.UTC(2020, 0, 2) }]],
    env: { SKYDESK_ALLOW_HOSTS: '' },
  });
  const [site] = room.sites;
  writeFileSync(join(room.folder, 'list.txt'), `${site.feedUrl} world\n`);
  writeFileSync(join(room.folder, 'page.html'), articlePage({ ...VACCINE, free: false }));

  const feeds = await room.command('inspect', 'feed', 'missing.xml', site.feedUrl);
  const sources = await room.command('inspect', 'sources', 'list.txt');
  const articles = await room.run('inspect', 'article', 'page.html', `${site.url}/${TREATY.slug}`);

  expect(feeds.code).toBe(1);
  expect(feeds.lines).toMatchObject([
    { source: 'missing.xml', items: [], error: expect.stringContaining('missing.xml') },
    {
      items: [
        {
          title: TREATY.title,
          publishedAt: '2020-01-02T00:00:00.000Z',
          summary: TREATY.paragraphs[0],
          publisher: 'Outlet A',
        },
      ],
    },
  ]);
  expect(sources.lines).toEqual([{ source: 'list.txt', feeds: [{ url: site.feedUrl, title: null, topic: 'world' }] }]);
  expect(articles.lines).toMatchObject([
    { title: VACCINE.title, access: 'paywalled' },
    { text: TREATY.paragraphs.join('\n\n'), language: 'en', access: 'free' },
  ]);
});

test('an unknown flag exits with 2', async () => {
  const { code, stderr } = await skydesk(['run', '--dry'], { cwd: temporaryFolder() });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining("unknown option '--dry'") });
});

test('pause refuses a folder where no bot has run, and doctor tells of a pause and a spent budget', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], model: true, env: { SKYDESK_DAILY_CALLS: '1' } });
  expect(await room.command('pause')).toMatchObject({ code: 2, stderr: expect.stringContaining('No bot has run') });
  await room.cycle({ dryRun: true });
  await room.run('pause');
  const warnings = (await room.command('doctor')).json.checks.filter(({ status }) => status === 'warning');
  expect(warnings.map(({ detail }) => detail).join('\n')).toMatch(/budget of 1 model calls is spent.*paused/s);
});
