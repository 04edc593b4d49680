import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { command } from '../support/in-process.ts';
import { TREATY } from '../support/news.ts';
import { startNewsSite } from '../support/news-site.ts';
import { answer, redirect } from '../support/web.ts';

const KEY = 'm4Tq9Zx2Lw7Rb1Vd';

test('a site is added by its home page and read, and a private feed that moves is updated unseen', async () => {
  const home = '<html><link rel="alternate" type="application/rss+xml" href="/feed.xml">';
  const routes = { '/': answer(200, {}, home), [`/${KEY}/rss`]: redirect(`/feed.xml?member=${KEY}`, 301) };
  const site = await startNewsSite({ articles: [TREATY], routes });
  onTestFinished(site.close);
  const cwd = temporaryFolder({ 'feeds.txt': '# Mine\n', 'more.txt': `${site.url}/${KEY}/rss\n` });
  async function runBy(runner, ...args) {
    const env = { SKYDESK_FEEDS: 'feeds.txt', SKYDESK_ALLOW_HOSTS: site.host };
    const { json, code, stdout, stderr } = await runner([...args, '--json'], { cwd, env });
    expect(stdout + stderr).not.toContain(KEY);
    return { ...json, code };
  }
  const run = (...args) => runBy(command, ...args);

  expect(await run('sources', 'import', 'more.txt', 'World')).toMatchObject({ added: [{ topic: 'world' }], code: 0 });
  expect(await runBy(skydesk, 'sources', 'add', site.host, '--on-beat')).toMatchObject({
    source: { url: site.feedUrl },
  });
  expect(await run('run', '--dry-run')).toMatchObject({
    outcome: 'dry-run',
    notices: [expect.stringContaining('moved')],
  });
  expect(await run('doctor')).toSatisfy((findings) => JSON.stringify(findings).includes('has moved for good'));
  const { sources } = await run('sources', 'list');
  expect(sources).toMatchObject([{ address: { cause: 'moved' } }, { status: 'working', onBeat: true }]);
  await run('sources', 'update');
  expect(await run('sources', 'remove', sources[1].id)).toMatchObject({ removed: [{ url: site.feedUrl }] });
  expect(readFileSync(join(cwd, 'feeds.txt'), 'utf8')).toBe(`# Mine\n${site.feedUrl}?member=${KEY} world\n`);
});
