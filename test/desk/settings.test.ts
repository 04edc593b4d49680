import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfiguration } from '../../src/config/load.ts';
import { SECRET_KEYS } from '../../src/config/schema.ts';
import { SETTING_FIELDS } from '../../src/desk/settings/fields.ts';
import { temporaryFolder } from '../support/folder.ts';
import { NOWHERE } from '../support/nowhere.ts';
import { flashOf, formOf, openDesk, storePosts, wordsOf } from './open-desk.ts';

const YAML = '# Our climate account\ndailyCap: 12 # no more\nquietHours: 23:00-07:00\nexclude: ["Washington, D.C."]\n';

async function deskWith(files = { 'skydesk.yaml': YAML }, env = {}) {
  const desk = await openDesk({ folder: temporaryFolder(files), env });
  const operator = await desk.logIn();
  const path = join(desk.folder, 'skydesk.yaml');
  return {
    desk,
    operator,
    path,
    yaml: () => readFileSync(path, 'utf8'),
    form: async () => formOf(await operator.page('/settings'), '/settings'),
    /** As the command line reads them. */
    saved: async () => (await loadConfiguration({ assignments: [], env: {}, folder: desk.folder })).settings,
  };
}

describe('the settings page', () => {
  test('saves what was changed, keeps the comments, and the desk follows at once', async () => {
    const { operator, form, yaml, saved } = await deskWith();
    const changes = {
      beat: 'Climate: science & "policy" </textarea>',
      keywords: 'heat pump\r\n\r\nCOP31, net zero',
      exclude: 'Washington, D.C.\r\nsport',
      dailyCap: '6',
      quietHours: '',
      approval: 'true',
      postTemplate: '{{headline}}\r\n{{tags}}',
      tags: '#Climate #Energy',
      ownTags: '0',
    };

    const { status, page } = await operator.submit('/settings', { ...(await form()), ...changes });

    expect([status, flashOf(page)]).toEqual([
      303,
      expect.stringMatching(/^Saved: what the account is about, keywords/),
    ]);
    expect(await saved()).toMatchObject({
      beat: changes.beat,
      keywords: ['heat pump', 'COP31', 'net zero'],
      exclude: ['Washington, D.C.', 'sport'],
      dailyCap: 6,
      approval: true,
      postTemplate: '{{headline}}\n{{tags}}',
      tags: ['Climate', 'Energy'],
      ownTags: 0,
    });
    expect(yaml()).toMatch(/^# Our climate account\ndailyCap: 6 # no more\n/);
    expect(yaml()).not.toMatch(/quietHours|selectivity|timeZone/);
    expect((await form()).beat).toBe(changes.beat);
    expect(wordsOf(page)).toContain('share the Orrin river #Climate #Energy');
    expect(wordsOf(await operator.page('/'))).toMatch(/^(?!.*restart).*of at most 6/);
    expect(await operator.page('/drafts')).toContain('No draft is waiting');
  });

  test('writes nothing when nothing was changed, and makes the file when something is', async () => {
    const { operator, form, path, yaml } = await deskWith({});
    expect(flashOf((await operator.submit('/settings', await form())).page)).toBe('Nothing was changed.');
    expect(existsSync(path)).toBe(false);
    await operator.submit('/settings', { ...(await form()), selectivity: 'high' });
    expect(yaml()).toBe('selectivity: high\n');
  });

  test.each([
    [{ dailyCap: 'ten' }, 'Posts a day: Expected a number from 0 to 1000.'],
    [{ timeZone: 'Leipzig' }, 'Time zone: Expected a time zone'],
    [{ postTemplate: '{{sumary}}' }, 'use {{summary}}'],
    [{ tags: 'two words' }, 'has a space'],
    [{ blockedDomains: 'tabloid.example/sport' }, '“tabloid.example/sport” is not a domain'],
    [{ blockedDomains: './skydesk.yaml' }, '“./skydesk.yaml” is not a domain'],
    [{ postTemplate: `${'x'.repeat(250)} {{summary}}`, tags: 'AVeryLongHashtagIndeed' }, 'no room for the story'],
  ])('refuses %j whole, and all that was typed comes back', async (mistake, words) => {
    const { operator, form, yaml } = await deskWith();
    const typed = { beat: 'Rivers', ...mistake };
    const { status, page } = await operator.submit('/settings', { ...(await form()), ...typed });
    expect([status, flashOf(page), yaml()]).toEqual([422, expect.stringContaining(words), YAML]);
    expect(formOf(page, '/settings')).toMatchObject(typed);
  });

  test('takes a language and a time zone by their names, as init does', async () => {
    const { operator, form, saved } = await deskWith();
    const typed = { language: 'Deutsch', timeZone: 'new york', approval: 'true' };
    const { page } = await operator.submit('/settings', { ...(await form()), ...typed });
    expect(flashOf(page)).toBe('Saved: language, time zone, approval.');
    expect(await saved()).toMatchObject({ language: 'de', timeZone: 'America/New_York' });
  });

  test('tells several problems beside their fields, and a script all of them in its answer', async () => {
    const { desk, operator, form } = await deskWith();
    const mistakes = { dailyCap: 'ten', language: 'Kestrian' };
    const { page } = await operator.submit('/settings', { ...(await form()), ...mistakes });
    const both = /Expected a language code.*Expected a number/;
    expect(flashOf(page)).toBe('Nothing was saved. See the 2 marked fields.');
    expect(wordsOf(page)).toMatch(both);
    expect((await (await desk.post('/settings', mistakes)).json()).error).toMatch(both);
  });

  test("keeps someone else's change to another setting, and asks before replacing theirs to the same one", async () => {
    const { operator, form, path, saved } = await deskWith();
    const stale = await form();
    writeFileSync(path, `${YAML.replace('12', '30')}minGapMinutes: 45\n`);

    const { page } = await operator.submit('/settings', { ...stale, dailyCap: '6', beat: 'Rivers' });
    expect(flashOf(page)).toContain('Someone else has changed it to “30”');
    expect((await saved()).dailyCap).toBe(30);

    await operator.submit('/settings', formOf(page, '/settings'));
    expect(await saved()).toMatchObject({ dailyCap: 6, beat: 'Rivers', minGapMinutes: 45 });
  });

  test('shows a value that the environment fixes, with the reason, and saves the others', async () => {
    const { desk, operator, form, saved } = await deskWith(undefined, {
      SKYDESK_DAILY_CAP: '3',
      SKYDESK_APPROVAL: 'yes',
    });
    const page = await operator.page('/settings');
    expect(page).toMatch(/name="dailyCap"[^>]*readonly value="3"/);
    expect(page).toMatch(/name="approval"[^>]*disabled>.*<option value="true" selected/);
    expect(wordsOf(page)).toContain('Fixed SKYDESK_DAILY_CAP is set in the environment');

    await operator.submit('/settings', { ...(await form()), beat: 'Rivers' });
    expect(await saved()).toMatchObject({ beat: 'Rivers', dailyCap: 12 });
    expect((await (await desk.post('/settings', { dailyCap: '9' })).json()).error).toContain('SKYDESK_DAILY_CAP');
  });

  test('says once why a read-only file cannot be changed', async () => {
    const { desk, operator, path, yaml } = await deskWith();
    chmodSync(path, 0o444);
    const words = wordsOf(await operator.page('/settings'));
    expect(words.match(/skydesk\.yaml: it is read-only/g)).toHaveLength(1);
    expect(words).not.toContain('Save the settings');
    expect([(await desk.post('/settings', { beat: 'Rivers' })).status, yaml()]).toEqual([409, YAML]);
  });

  test('can mend a value that was broken by hand, and explains a file that is not YAML', async () => {
    const { operator, form, path, saved } = await deskWith();
    writeFileSync(path, 'dailyCap: lots\n');
    expect(await operator.page('/')).toContain('no cycle can run');
    await operator.submit('/settings', { ...(await form()), dailyCap: '5' });
    expect((await saved()).dailyCap).toBe(5);

    writeFileSync(path, '- a list\n- of things\n');
    expect(await operator.page('/settings')).toContain('The settings cannot be read');
    expect((await operator.get('/feeds')).status).toBe(200);
  });

  test('neither shows a secret nor takes any setting that it does not list', async () => {
    const files = {
      'skydesk.yaml': 'geminiApiKey: AQ.very-secret-key\n',
      '.env': `SKYDESK_HEARTBEAT_URL=http://${NOWHERE}/hush`,
    };
    const { desk, operator, yaml } = await deskWith(files);
    for (const path of ['/settings', '/prompts/select', '/feeds']) {
      expect(await operator.page(path)).not.toMatch(/very-secret|hush/);
    }
    await desk.post('/settings', { geminiBaseUrl: `http://${NOWHERE}/other`, adminToken: 'another-token' });
    expect(yaml()).toBe(files['skydesk.yaml']);
    expect(SETTING_FIELDS.filter(({ key }) => SECRET_KEYS.includes(key))).toEqual([]);
  });

  test('asks for a restart only for a setting that the desk cannot follow', async () => {
    const { operator, path } = await deskWith();
    writeFileSync(path, 'dailyCap: 2\nrequestTimeoutSeconds: 3\n');
    expect(wordsOf(await operator.page('/'))).toMatch(/changed \(requestTimeoutSeconds\).*of at most 2/);
  });

  test('makes an example of a form that is not saved', async () => {
    const { desk } = await deskWith();
    const example = async (form) => (await desk.post('/settings/example', form)).text();
    expect(await example({ postTemplate: '<b>{{headline}} ({{outlet}}) {{tags}}', ownTags: '2' })).toBe(
      '&lt;b&gt;Kestria and Valdora agree to share the Orrin river (Northlight News) <span class="tag">#Kestria</span> <span class="tag">#Water</span>',
    );
    expect(await example({ postTemplate: '{{title' })).toContain('class="over"');
  });
});

describe('blocking from a post', () => {
  test.each([
    ['domain', 'blockedDomains', 'tabloid.example'],
    ['subject', 'exclude', 'Port Selwyn'],
  ])('offers its %s, blocks it once, and undoes that', async (kind, key, entry) => {
    const { desk, operator, saved, yaml } = await deskWith({
      'skydesk.yaml': `${key}: first.example, second.example\n`,
    });
    await storePosts(desk.store, [{ url: 'https://www.tabloid.example/a', tag: 'PortSelwyn' }]);
    expect(await operator.page('/posts/p0')).toContain(`<input name="${kind}" value="${entry}"`);

    await operator.submit('/block', { post: 'p0', [kind]: entry });
    const { location, page } = await operator.submit('/block', { post: 'p0', [kind]: entry });
    expect([location, (await saved())[key]]).toEqual(['/posts/p0', ['first.example', 'second.example', entry]]);
    expect(wordsOf(page)).toContain(`Unblock ${entry}`);

    await operator.submit('/unblock', { post: 'p0', [kind]: entry });
    expect(yaml()).not.toContain(entry);
    expect((await saved())[key]).toHaveLength(2);
  });

  test("does not offer the account's own subject, and warns whoever blocks it", async () => {
    const { desk, operator } = await deskWith({ 'skydesk.yaml': 'beat: Climate change\nkeywords: [heat pumps]\n' });
    await storePosts(desk.store, [{ tag: 'Climate' }]);
    expect(await operator.page('/posts/p0')).toContain('<input name="subject" value=""');
    const told = async (subject) => flashOf((await operator.submit('/block', { post: 'p0', subject })).page);
    expect(await told('heat pump')).toContain('part of the beat');
    expect(await told('celebrity')).not.toContain('part of the beat');
  });

  test('gives back what is no domain, and says why a fixed list cannot be added to', async () => {
    const { desk, operator, yaml } = await deskWith(undefined, { SKYDESK_EXCLUDE: 'sport' });
    await storePosts(desk.store, [{}]);
    const { page } = await operator.submit('/block', { post: 'p0', domain: 'the tabloid' });
    expect(flashOf(page)).toContain('is not a domain');
    expect(page).toContain('value="the tabloid"');
    expect(wordsOf(page)).toContain('Fixed SKYDESK_EXCLUDE is set in the environment');
    expect(yaml()).toBe(YAML);
  });
});
