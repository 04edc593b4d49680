import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConfiguration } from '../../src/config/load.ts';
import { skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { command } from '../support/in-process.ts';
import { TREATY } from '../support/news.ts';
import { GEMINI_KEY, newsroom } from '../support/newsroom.ts';
import { atTerminal } from '../support/terminal.ts';

const TRAM = {
  slug: 'strassenbahn',
  title: 'Stadtrat beschließt neue Straßenbahn für 48 Millionen Euro',
  paragraphs: [
    'Der Stadtrat hat am Dienstag den Bau einer neuen Straßenbahn zum Hafen beschlossen, die 48 Millionen Euro kosten soll.',
    'Die Strecke ist sechs Kilometer lang und bekommt neun Haltestellen, teilte die Verwaltung nach der Sitzung mit.',
    'Die Arbeiten beginnen im Frühjahr und sollen nach drei Jahren abgeschlossen sein, wenn das Land die Förderung bewilligt.',
  ],
};

const read = (...path) => readFileSync(join(...path), 'utf8');
const feedsIn = (folder) => read(folder, 'feeds.txt').match(/^http.*/gm);
const settingsIn = async (folder) => (await loadConfiguration({ assignments: [], env: {}, folder })).settings;

/** The services of a newsroom, with none of the settings that `init` is to ask for. */
async function newcomer(articles) {
  const room = await newsroom({ outlets: [articles], model: true });
  const { SKYDESK_ALLOW_HOSTS, BLUESKY_SERVICE, GEMINI_BASE_URL } = room.env;
  const env = { SKYDESK_ALLOW_HOSTS, BLUESKY_SERVICE, GEMINI_BASE_URL, SKYDESK_FEEDS: '', TZ: 'UTC' };
  return { ...room, site: room.sites[0], where: { cwd: room.folder, env } };
}

test('at a terminal, wrong answers are asked again, secrets stay unseen, and the account then posts', async () => {
  const { site, account, where, postedLinks, proxy } = await newcomer([TRAM]);
  site.routes['/'] = (_request, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end('<html><head><link rel="alternate" type="application/rss+xml" href="/feed.xml"></head></html>');
  const { answer, done } = atTerminal(['init', 'stadt'], where);

  await answer('What is the account about?', 'Nachrichten aus Aldmünde\r');
  await answer('Which language', 'Kestrian\r');
  await answer('not a known language', 'Deutsch\r');
  await answer('Where should it look', `${site.url}, ${site.url}/gone.xml\r`);
  await answer('404', '\r');
  await answer('on the beat?', 'yes\r');
  await answer('[Europe/Berlin]', '\r');
  await answer('Which Bluesky account', 'nobody-at-all.test\r');
  await answer('knows no account', `https://bsky.app/profile/${account.handle}\r`);
  await answer('app password', 'a-wrong-password\r');
  await answer('failed', `\r${account.password}\r`);
  await answer('Gemini API key', 'a-wrong-key\r');
  await answer('GEMINI_API_KEY', `${GEMINI_KEY}\r`);
  const { code, screen } = await done;

  expect([code, screen]).toEqual([0, expect.stringMatching(/this would be posted.*Straßenbahn/s)]);
  const folder = join(where.cwd, 'stadt');
  for (const secret of [account.password, GEMINI_KEY, 'a-wrong-password', 'a-wrong-key']) {
    expect(screen + read(folder, 'skydesk.yaml')).not.toContain(secret);
  }
  expect(statSync(join(folder, '.env')).mode & 0o777).toBe(0o600);
  expect(feedsIn(folder)).toEqual([`${site.feedUrl} on-beat discovered`]);
  expect(await settingsIn(folder)).toMatchObject({
    language: 'de',
    timeZone: 'Europe/Berlin',
    geminiApiKey: GEMINI_KEY,
  });
  expect(await postedLinks()).toEqual([]);

  const logins = proxy.count('createSession');
  await command(['-C', 'stadt', 'run'], where);
  expect([await postedLinks(), proxy.count('createSession')]).toEqual([[`${site.url}/${TRAM.slug}`], logins]);
});

test('Ctrl-C and the end of input keep the answers so far, and a second run offers them', async () => {
  const where = { cwd: temporaryFolder({ 'skydesk.yaml': '# mine\r\ndailyCap: 3\r\n' }) };
  const first = atTerminal(['init'], where);
  await first.answer('about?', 'Bees\r');
  await first.answer('language', 'Ger\x03');
  expect(await first.done).toEqual({ code: 1, screen: expect.stringContaining('The answers so far are saved') });

  const second = atTerminal(['init'], where);
  await second.answer('[Bees]', '\r');
  await second.answer('language', '\x04');
  expect((await second.done).code).toBe(1);
  expect(read(where.cwd, 'skydesk.yaml')).toBe('# mine\r\ndailyCap: 3\r\nbeat: Bees\r\n');
  expect(readdirSync(where.cwd).sort()).toEqual(['.env', 'feeds.txt', 'prompts', 'skydesk.yaml']);
});

test('flags answer every question without a terminal, and two accounts get two ports', async () => {
  const { site, account, where } = await newcomer([TREATY]);
  const flags = ['--beat', 'Rivers and water', '--language', 'English', '--source', site.feedUrl, '--on-beat'];
  const login = ['--time-zone', 'London', '--handle', `@${account.handle}`, '--gemini-key', GEMINI_KEY];
  const env = { ...where.env, BLUESKY_APP_PASSWORD: account.password };

  const water = await skydesk(['init', 'water', ...flags, ...login, '--json'], { ...where, env });
  const wrong = await command(['init', 'bees', '--beat', 'Bees', '--source', `${site.url}/gone.xml`, '--json'], where);

  expect(water.lines).toMatchObject([{ draft: { outcome: 'dry-run', post: { title: TREATY.title } } }]);
  expect([wrong.code, wrong.json.error]).toEqual([2, expect.stringContaining('404')]);
  const [first, second] = await Promise.all(['water', 'bees'].map((name) => settingsIn(join(where.cwd, name))));
  expect(first).toMatchObject({ timeZone: 'Europe/London', blueskyAppPassword: account.password });
  expect(second.beat).toBe('Bees');
  expect(first.port).not.toBe(second.port);
});

test('--feeds and --set become the settings of the folder, and a list of its own is only added to', async () => {
  const cwd = temporaryFolder({
    'mine.txt': 'https://a.example/rss science\n',
    'old/feeds.txt': '# mine\nhttps://c.example/rss\n',
  });
  await command(['init', 'new', '--feeds', 'mine.txt,https://b.example/rss', '--set', 'dailyCap=3'], { cwd });
  await command(['init', 'old', '--feeds', 'mine.txt'], { cwd });
  const refused = await command(['init', 'none', '--feeds', 'missing.opml'], { cwd });

  expect(feedsIn(join(cwd, 'new'))).toEqual(['https://a.example/rss science', 'https://b.example/rss']);
  expect((await settingsIn(join(cwd, 'new'))).dailyCap).toBe(3);
  expect(read(cwd, 'old/feeds.txt')).toBe('# mine\nhttps://c.example/rss\nhttps://a.example/rss science\n');
  expect([refused.code, existsSync(join(cwd, 'none'))]).toEqual([2, false]);
});

test('a folder named after --on-beat is not taken for its value', async () => {
  const cwd = temporaryFolder();
  const { code, stderr } = await skydesk(['init', '--on-beat', 'stadt'], { cwd });
  expect([code, stderr, readdirSync(cwd)]).toEqual([2, expect.stringContaining('Name the folder before'), []]);
});

test('--prompts-only copies the prompts in use, and the shipped ones for the rest', async () => {
  const cwd = temporaryFolder({ 'skydesk.yaml': 'promptsDir: mine', 'mine/Write.md': 'Be brief. {{article}}' });
  await command(['init', 'trial', '--prompts-only'], { cwd });
  expect(readdirSync(join(cwd, 'trial'))).toEqual(['prompts']);
  expect(read(cwd, 'trial/prompts/write.md')).toBe('Be brief. {{article}}');
  expect(read(cwd, 'trial/prompts/select.md')).toContain('{{candidates}}');
});
