import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { findChromium } from '../../src/article/chromium.ts';
import { FINE, STRIKE, TREATY, VACCINE } from '../support/news.ts';
import { newsroom, WITH_CARDS } from '../support/newsroom.ts';
import { openDesk, storePosts, TOKEN } from './open-desk.ts';

let browser: Awaited<ReturnType<typeof chromium.launch>>;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: await findChromium() });
});
afterAll(() => browser.close());

/** A tab that notes each script error, breach of the content security policy, and request to another host. */
async function openTab(desk, options = {}) {
  const context = await browser.newContext({ baseURL: desk.url, ...options });
  onTestFinished(() => context.close());
  const complaints = [];
  context.on('weberror', (error) => complaints.push(error.error().message));
  context.on(
    'console',
    (message) => /Content.Security.Policy/i.test(message.text()) && complaints.push(message.text()),
  );
  context.on('request', (request) => request.url().startsWith(desk.url) || complaints.push(request.url()));
  return { page: await context.newPage(), context, complaints };
}

const press = (place, name) => place.getByRole('button', { name, exact: true }).click();
const told = (page, role) => page.locator(`p[role="${role}"]`).textContent();

test('an operator logs in by keyboard, arrives where they were going, and logs out', async () => {
  const desk = await openDesk();
  const { page, complaints } = await openTab(desk);
  await page.goto('/feeds');
  await page.getByLabel('Token').pressSequentially('guess\n');
  expect(await told(page, 'alert')).toBe('That token is not right.');
  await page.getByLabel('Token').pressSequentially(`${TOKEN}\n`);
  await page.waitForURL('/feeds');
  expect(await page.evaluate('document.cookie')).toBe('');

  await page.keyboard.press('Tab');
  expect(await page.locator(':focus').textContent()).toBe('Skip to the content');

  await press(page, 'Log out');
  await page.waitForURL('/login');
  await page.goto('/');
  expect(page.url()).toBe(`${desk.url}/login`);
  expect(complaints).toEqual([]);
});

test('a draft is edited with a live count, approved in two tabs but posted once, and retracted', async () => {
  const room = await newsroom({ outlets: [[TREATY]], env: { SKYDESK_APPROVAL: 'true', ...WITH_CARDS } });
  await room.cycle();
  const desk = await openDesk({ room });
  const { page, context, complaints } = await openTab(desk);
  await page.goto(`/login?token=${TOKEN}`);
  expect(page.url()).toBe(`${desk.url}/`);
  await page.getByRole('link', { name: /Approval 1/ }).click();
  await page.waitForLoadState();

  const box = page.getByLabel('Text of the post');
  await box.fill(`${'👩‍👩‍👧'.repeat(2)}${'é'.repeat(300)}`);
  expect(await page.locator('output').textContent()).toBe('302 / 300, 2 too many');
  expect(await page.getByRole('button', { name: 'Approve and post' }).isDisabled()).toBe(true);
  const text = 'A £2bn river deal 🎉\nis signed #Économie';
  await box.fill(text);
  expect(await page.locator('output').textContent()).toBe('39 / 300');
  await page.locator('.preview .tag', { hasText: '#Économie' }).waitFor();
  expect(await page.locator('.preview .text').textContent()).toBe(text);
  await press(page, 'Save');
  expect(await told(page, 'status')).toContain('Saved');
  expect(await page.locator('.tag').textContent()).toBe('#Économie');

  const otherTab = await context.newPage();
  await otherTab.goto('/drafts');
  await press(page, 'Approve and post');
  await page.getByText('Approved and posted.').waitFor();
  await press(otherTab, 'Approve and post');
  expect(await told(otherTab, 'alert')).toContain('is already posted');

  const [{ value: record }, ...others] = await room.account.posts();
  const [{ index }] = record.facets;
  expect([record.text, others]).toEqual([text, []]);
  expect(Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd)).toBe('#Économie');

  await page.goto('/');
  await expect.poll(() => page.locator('.link-card img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await page.locator('.byline a').click();
  await page.getByText('Retract this post').click();
  await press(page, 'Delete the post');
  expect(await told(page, 'status')).toContain('Retracted');
  expect(await room.account.posts()).toEqual([]);
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(complaints).toEqual([]);
});

test('without JavaScript, an operator pauses, runs a cycle, rejects its draft, asks why and searches', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], env: { SKYDESK_APPROVAL: 'true' } });
  const desk = await openDesk({ room });
  await storePosts(desk.store, [
    { title: FINE.title, postedAt: 1 },
    { title: STRIKE.title, postedAt: 2 },
  ]);
  const { page } = await openTab(desk, { javaScriptEnabled: false });
  await page.goto(`/login?token=${TOKEN}`);

  await press(page, 'Pause');
  expect(await told(page, 'status')).toBe('Paused.');
  expect((await room.cycle()).reason).toBe('The bot is paused.');
  await press(page, 'Resume');
  await press(page, 'Run now');
  await page.getByText('Drafted').waitFor();

  await page.goto('/drafts');
  await press(page, 'Reject');
  expect(await told(page, 'status')).toContain('Rejected');
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  expect(await room.account.posts()).toEqual([]);

  await page.goto('/cycles');
  await page.getByLabel('Why was this not posted?').fill(`${room.sites[0].url}/${VACCINE.slug}?utm_source=mail`);
  await press(page, 'Explain');
  expect(await page.locator('.answer').textContent()).toContain('It was drafted, and rejected.');

  await page.goto('/posts');
  await page.getByLabel('Search').fill('FERRY pay');
  await press(page, 'Search');
  await page.waitForURL(/q=FERRY/);
  expect(await page.locator('.rows a').allTextContents()).toEqual([STRIKE.title]);
});

test('approving one draft keeps what was typed in another', async () => {
  const room = await newsroom({ outlets: [[TREATY, FINE]], env: { SKYDESK_APPROVAL: 'true' } });
  await room.cycle();
  await room.cycle();
  const { page, complaints } = await openTab(await openDesk({ room }));
  await page.goto(`/login?token=${TOKEN}&next=/drafts`);
  await page.getByLabel('Text of the post').last().fill('My own words');
  await press(page.locator('.draft').first(), 'Approve and post');
  expect(await told(page, 'status')).toBe('Approved and posted. Your wording of 1 other draft is saved.');
  expect(await page.getByLabel('Text of the post').inputValue()).toBe('My own words');
  expect(complaints).toEqual([]);
});

test('an operator imports a source, sets the form of a post, posts a link, blocks its subject and edits a prompt', async () => {
  const room = await newsroom({ outlets: [[TREATY], [FINE]], env: WITH_CARDS });
  const list = join(room.folder, 'feeds.txt');
  writeFileSync(list, `${room.sites[0].feedUrl}\n`);
  room.env.SKYDESK_FEEDS = list;
  const { page, complaints } = await openTab(await openDesk({ room }));
  const questions = [];
  page.on('dialog', (dialog) => questions.push(dialog.type()) && dialog.dismiss());
  await page.goto(`/login?token=${TOKEN}&next=/feeds`);

  await page.getByText('Import a list').click();
  const file = { name: 'more.txt', mimeType: 'text/plain', buffer: Buffer.from(room.sites[1].feedUrl) };
  await page.getByLabel('A file').setInputFiles(file);
  await press(page, 'Import');
  expect(await told(page, 'status')).toContain('Added 1 source');
  await page.locator('.change summary').first().click();
  await press(page, 'Remove');
  await page.getByText('Removed').waitFor();
  expect(readFileSync(list, 'utf8').trim()).toBe(room.sites[1].feedUrl);

  await page.getByRole('link', { name: 'Settings' }).click();
  await page.getByLabel('Template').pressSequentially('{{headline}} {{tags}}');
  await page.getByLabel('Hashtags on every post').fill('Rivers');
  await page.locator('.preview .tag', { hasText: '#Rivers' }).waitFor();
  await page.getByRole('link', { name: 'Overview' }).click();
  expect([questions, new URL(page.url()).pathname]).toEqual([['beforeunload'], '/settings']);
  await press(page, 'Save the settings');
  expect(await told(page, 'status')).toBe('Saved: template, hashtags on every post.');

  await page.goto('/links');
  await page.getByLabel('Link of an article').fill(`${room.sites[0].url}/${TREATY.slug}`);
  await press(page, 'Preview');
  await expect.poll(() => page.locator('.link-card img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await press(page, 'Post now');
  await page.waitForURL(/posts/);
  expect((await room.account.posts())[0].value.text).toContain(`${TREATY.title} #Rivers`);
  await page.getByLabel('Subject', { exact: true }).fill('treaties');
  await press(page, 'Block the subject');
  await page.getByRole('button', { name: 'Unblock treaties' }).waitFor();

  await page.goto('/prompts');
  await page.getByLabel('The prompt that').fill('Rivers first.\n{{candidates}}');
  await press(page, 'Save');
  await page.getByText('Your own text').waitFor();
  expect(readFileSync(join(room.folder, 'prompts/select.md'), 'utf8')).toBe('Rivers first.\n{{candidates}}');
  expect([complaints, questions.length]).toEqual([[], 1]);
});

test('every page fits a small phone, whatever the length of a headline', async () => {
  const title = `<img src=x onerror=alert(1)>${'W'.repeat(150)}`;
  const room = await newsroom({ outlets: [[TREATY]], model: true, env: WITH_CARDS });
  const { id } = await room.cycle();
  const desk = await openDesk({ room });
  const long = { title, text: title, publisher: title, outlet: title, topic: title };
  await storePosts(desk.store, [long, { ...long, status: 'awaiting', postedAt: null }]);
  const { page, complaints } = await openTab(desk, { viewport: { width: 320, height: 640 }, colorScheme: 'dark' });
  await page.goto(`/login?token=${TOKEN}`);

  for (const path of [
    '/',
    '/drafts',
    '/posts',
    '/posts/p0',
    '/cycles',
    `/cycles/${id}`,
    '/why',
    '/stories',
    '/feeds',
    '/trends',
    '/settings',
    '/prompts/select',
    '/links',
  ]) {
    await page.goto(path);
    expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(320);
  }
  expect(complaints).toEqual([]);
});
