import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/folder.ts';
import { TREATY } from '../support/news.ts';
import { startNewsSite } from '../support/news-site.ts';
import { closing } from '../support/newsroom.ts';
import { NOWHERE } from '../support/nowhere.ts';
import { flashOf, formOf, openDesk, TOKEN, wordsOf } from './open-desk.ts';

const PRIVATE = `http://${NOWHERE}/x7Kq9Zr2Vb8Wm4Tj/feed.xml?auth=hunter2`;
const LIST = `# Ours\nhttp://${NOWHERE}/world.xml world\n${PRIVATE}\n`;

async function deskWithList(env = {}) {
  const folder = temporaryFolder({ 'feeds.txt': LIST });
  const path = join(folder, 'feeds.txt');
  const desk = await openDesk({ folder, env: { SKYDESK_FEEDS: path, ...env } });
  return { desk, operator: await desk.logIn(), path, list: () => readFileSync(path, 'utf8') };
}

test("a home page's feed is found, tested and added once, and a page without one comes back in its box", async () => {
  const home = (_, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end('<html><head><link rel="alternate" type="application/rss+xml" href="/feed.xml"></head></html>');
  const site = await closing(startNewsSite({ articles: [TREATY], routes: { '/': home } }));
  const { operator, list } = await deskWithList({ SKYDESK_ALLOW_HOSTS: site.host });

  const added = await operator.submit('/feeds', { source: site.url, topic: 'Rivers', onBeat: 'true' });
  expect(wordsOf(added.page)).toMatch(/3 feeds.*Added .*On the beat/);
  expect(list()).toContain(LIST);
  expect(list()).toMatch(/\/feed\.xml\s+rivers\s+on-beat/);
  expect(flashOf((await operator.submit('/feeds', { source: site.feedUrl })).page)).toContain('listed already');

  const typed = { source: `http://${NOWHERE}/nothing`, topic: 'x', onBeat: 'true' };
  const { status, page } = await operator.submit('/feeds', typed);
  expect([status, flashOf(page)]).toEqual([422, expect.stringContaining('Nothing was added')]);
  expect(formOf(page, '/feeds')).toMatchObject(typed);
});

test('a private feed is marked, unmarked and removed without its key reaching a page, and the last one stays', async () => {
  const { operator, list } = await deskWithList();
  const pages = [await operator.page('/feeds')];
  const [first, second] = [...pages[0].matchAll(/formaction="(\/feeds\/\w+)\/remove"/g)].map(([, path]) => path);

  pages.push((await operator.submit(`${second}/mark`, { marked: 'true' })).page);
  expect(list()).toMatch(/hunter2\s+on-beat/);
  pages.push((await operator.submit(`${second}/mark`, { marked: 'false' })).page);
  expect(list()).toBe(LIST);
  pages.push((await operator.submit(`${second}/remove`)).page);
  expect(list()).toBe(`# Ours\nhttp://${NOWHERE}/world.xml world\n`);
  expect(pages.join()).not.toMatch(/hunter2|x7Kq9/);

  expect(flashOf((await operator.submit(`${first}/remove`)).page)).toContain('That would leave no feeds');
});

test('a list is imported from a file in any encoding, or pasted, and a bad line imports nothing', async () => {
  const { desk, operator, list } = await deskWithList();
  const opml = `\ufeff<opml><body><outline text="Köln"><outline xmlUrl="http://${NOWHERE}/k.xml"/></outline>
    <outline xmlUrl="http://${NOWHERE}/world.xml"/></body></opml>`;
  const body = new FormData();
  body.set('list', new File([Buffer.from(opml, 'utf16le')], 'export.opml'));
  const response = await desk.request('/feeds/import', {
    method: 'POST',
    headers: { authorization: `Bearer ${TOKEN}` },
    body,
  });
  expect((await response.json()).message).toMatch(/Added 1 source.*1 source was listed already/);
  expect(list()).toMatch(/k\.xml\s+köln/);

  const pasted = `http://${NOWHERE}/a.xml\nnot an address`;
  const { page } = await operator.submit('/feeds/import', { pasted });
  expect([flashOf(page), formOf(page, '/feeds/import').pasted]).toEqual([expect.stringContaining('line 2'), pasted]);
  expect(list()).not.toContain('a.xml');
});

test('a list that cannot be changed says why, in place of the forms', async () => {
  const { operator, path } = await deskWithList();
  chmodSync(path, 0o444);
  const readOnly = await operator.page('/feeds');
  expect(wordsOf(readOnly)).toMatch(/Fixed Cannot write .*feeds\.txt: it is read-only/);
  const fixed = await (await openDesk()).page('/feeds');
  expect(wordsOf(fixed)).toContain('Fixed SKYDESK_FEEDS is set in the environment');
  expect(readOnly + fixed).not.toMatch(/action="\/feeds/);
});
