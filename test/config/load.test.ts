import { describe, expect, test } from 'vitest';
import { scheduleWarning } from '../../src/config/formats.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { InputError } from '../../src/runtime/errors.ts';
import { temporaryFolder } from '../support/folder.ts';

async function load({ env = {}, files = {}, assignments = [] }) {
  return (await loadConfiguration({ env, assignments, folder: temporaryFolder(files) })).settings;
}

test('no setting is required', async () => {
  expect(await load({})).toMatchObject({ feeds: [], historyDays: 14, host: '127.0.0.1', approval: false });
});

test('flags win over the environment, that over .env, and that over the file', async () => {
  const settings = await load({
    assignments: ['dailyCap=1'],
    env: { SKYDESK_DAILY_CAP: '2', SKYDESK_PORT: '2', SKYDESK_LANGUAGE: '' },
    files: {
      '.env': 'SKYDESK_DAILY_CAP=3\nSKYDESK_PORT=3\nSKYDESK_HISTORY_DAYS=3',
      'skydesk.yaml': 'dailyCap: 4\nport: 4\nhistoryDays: 4\nlanguage: fr',
    },
  });
  expect(settings).toMatchObject({ dailyCap: 1, port: 2, historyDays: 3, language: 'fr' });
});

test('.env supplies variables that are not ours, such as a proxy', async () => {
  const folder = temporaryFolder({ '.env': 'HTTPS_PROXY=http://127.0.0.1:9' });
  expect((await loadConfiguration({ env: {}, assignments: [], folder })).env.HTTPS_PROXY).toBe('http://127.0.0.1:9');
});

test.each([
  ['SKYDESK_QUIET_HOURS', '23:30 - 7', { quietHours: { from: 1410, until: 420 } }],
  ['SKYDESK_TOPIC_SHARES', 'World=40%, science: 20', { topicShares: { world: 40, science: 20 } }],
  ['BLUESKY_APP_VIEW', 'did:web:view.example', { blueskyAppView: 'did:web:view.example#bsky_appview' }],
  ['BLUESKY_APP_VIEW', 'none', { blueskyAppView: 'none' }],
  ['SKYDESK_APPROVAL', 'Yes', { approval: true }],
  ['SKYDESK_LANGUAGE', 'pt_br', { language: 'pt-BR' }],
  ['SKYDESK_MIN_GAP_MINUTES', '0', { minGapMinutes: 0 }],
  ['SKYDESK_REPLIES', 'Followers, mentioned', { replies: ['followers', 'mentioned'] }],
  ['SKYDESK_FEEDS', 'my feeds.opml', { feeds: [{ location: 'my feeds.opml' }] }],
  [
    'SKYDESK_FEEDS',
    'http://a.example/rss?ids=1,2,http://b.example/rss Science, ',
    { feeds: [{ location: 'http://a.example/rss?ids=1,2' }, { location: 'http://b.example/rss', topic: 'science' }] },
  ],
])('%s=%s is understood', async (name, value, expected) => {
  expect(await load({ env: { [name]: value } })).toMatchObject(expected);
});

describe('a file as people save it', () => {
  const yaml =
    '\n# mine\ndefault_tag: Économie\n\nMIN-GAP-MINUTES: 5\nfeeds:\n  - URL: http://a.example/rss\n    Topic: World\n';
  const dotenv = '\n# mine\nexport SKYDESK_DEFAULT_TAG="Économie"\n\nskydesk_min_gap_minutes = 5\n';
  test.each([
    ['with Windows line ends and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in windows-1252', (text) => Buffer.from(text, 'latin1')],
  ])('%s gives the same settings', async (_how, save) => {
    const expected = { defaultTag: 'Économie', minGapMinutes: 5 };
    expect(await load({ files: { '.env': save(dotenv) } })).toMatchObject(expected);
    expect(await load({ files: { 'skydesk.yaml': save(yaml) } })).toMatchObject({
      ...expected,
      feeds: [{ topic: 'world' }],
    });
  });
});

test.each([
  ['a mistyped variable', { env: { SKYDESK_SHEDULE: 'x' } }, /SKYDESK_SHEDULE .* Did you mean SKYDESK_SCHEDULE/],
  [
    'a mistyped key',
    { files: { 'skydesk.yaml': 'port: 1\ndailyCaps: 3' } },
    /dailyCaps \(.*line 2\).* Did you mean dailyCap/,
  ],
  ['an unknown inner key', { files: { 'skydesk.yaml': 'feeds: [{url: x, tpoic: y}]' } }, /feeds .*entry 1.*tpoic/],
  ['a mistyped service variable in .env', { files: { '.env': 'GEMINI_API_KYE=x' } }, /Did you mean GEMINI_API_KEY/],
  ['a negative number', { env: { SKYDESK_MIN_GAP_MINUTES: '-1' } }, /SKYDESK_MIN_GAP_MINUTES .* from 0 to/],
  ['a bad schedule', { env: { SKYDESK_SCHEDULE: 'hourly' } }, /SKYDESK_SCHEDULE .*cron expression/],
  ['a bad time zone', { env: { SKYDESK_TIME_ZONE: 'Mars/Olympus' } }, /SKYDESK_TIME_ZONE .*Mars\/Olympus/],
  ['shares above 100', { env: { SKYDESK_TOPIC_SHARES: 'world=70,sport=40' } }, /more than 100/],
  ['a handle with no password', { env: { BLUESKY_HANDLE: 'a.test' } }, /BLUESKY_APP_PASSWORD is not/],
  ['a model with no endpoint', { env: { SKYDESK_MODELS: 'openai:llama' } }, /SKYDESK_OPENAI_BASE_URL is not set/],
  ['a key given twice', { files: { 'skydesk.yaml': 'port: 1\nport: 2' } }, /line 2: this is not valid YAML/],
  ['an alias of nothing', { files: { 'skydesk.yaml': 'promptsDir: *mine' } }, /quotes/],
  ['a Windows path in double quotes', { files: { 'skydesk.yaml': 'stateDir: "C:\\Users"' } }, /single quotes/],
  ['a bare name for a handle', { env: { BLUESKY_HANDLE: 'kestria' } }, /BLUESKY_HANDLE .*whole handle/],
  ['a display name for a handle', { env: { BLUESKY_HANDLE: 'Kestria News' } }, /whole handle/],
  ['tags that leave no room', { env: { SKYDESK_TAGS: [...'abcde'].map((c) => c.repeat(60)).join() } }, /no room/],
  ['an essay for a beat', { env: { SKYDESK_BEAT: 'bees '.repeat(101) } }, /at most 500 characters; got .{1,130}$/],
  ['too many keywords', { env: { SKYDESK_KEYWORDS: 'bee,'.repeat(201) } }, /at most 200 entries/],
  ['too long a subject', { env: { SKYDESK_EXCLUDE: `golf,${'x'.repeat(101)}` } }, /entry 2: expected at most 100/],
  ['a list for a file', { files: { 'skydesk.yaml': '- port' } }, /key: value/],
  ['a line of .env with no =', { files: { '.env': '\nSKYDESK_PORT 80' } }, /line 2: write SKYDESK_PORT=value/],
  [
    'two faults at once',
    { env: { SKYDESK_PORT: 'x', SKYDESK_APPROVAL: 'maybe' } },
    /SKYDESK_APPROVAL.*\n.*SKYDESK_PORT/,
  ],
])('%s is an error that names it', async (_fault, sources, message) => {
  const error = await load(sources).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ env: { GEMINI_API_KEY: 'hunter two' } }],
  [{ env: { DATABASE_URL: 'mysql://me:hunter@127.0.0.1/db' } }],
  [{ files: { 'skydesk.yaml': 'blueskyAppPassword: "hunter\n  x: [' } }],
])('an error about a secret does not show it (%#)', async (sources) => {
  const error = await load(sources).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).not.toContain('hunter');
});

test.each([
  ['https://bsky.app/profile/Kestria.bsky.social', 'kestria.bsky.social'],
  ['bsky.app/profile/kestria.example/post/3k?ref=share', 'kestria.example'],
  ['https://bsky.app/profile/did:plc:abc123/', 'did:plc:abc123'],
  ['\u202a@kestria.bsky.social\u202c', 'kestria.bsky.social'],
  ['at://kestria.example', 'kestria.example'],
  ['@kestria@bsky.social', 'kestria.bsky.social'],
  ['desk+bot@kestria.example', 'desk+bot@kestria.example'],
])('the handle %s is %s', async (written, handle) => {
  expect((await load({ env: { BLUESKY_HANDLE: written, BLUESKY_APP_PASSWORD: 'x' } })).blueskyHandle).toBe(handle);
});

test('a schedule of six fields is kept, with a warning that the first counts seconds', async () => {
  const { schedule } = await load({ env: { SKYDESK_SCHEDULE: '*/30\u00a0*  * * * *' } });
  expect(scheduleWarning(schedule)).toMatch(/counts seconds, so it runs up to 2 times a minute/);
  expect(scheduleWarning('*/30 * * * *')).toBeUndefined();
});
