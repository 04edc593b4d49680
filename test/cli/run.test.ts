import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { noise } from '../support/images.ts';
import { FINE, TREATY, VACCINE } from '../support/news.ts';
import { GEMINI_KEY, newsroom } from '../support/newsroom.ts';

const SUMMARY =
  'Lorvania’s regulator fined the café-finder app Nimbex £310m for selling the location data of 22 million users.';

test('a story behind a script redirect is posted with its facet, card and thumbnail', async () => {
  const room = await newsroom({ model: { write: { summary: SUMMARY, tag: 'Café' } } });
  const [site] = room.sites;
  const photo = await noise(2400, 1600).png().toBuffer();
  site.articles.push({ ...FINE, image: '/photo.png', link: `${site.url}/go?id=7` });
  site.routes['/photo.png'] = (_request, response) =>
    response.writeHead(200, { 'content-type': 'image/png' }).end(photo);
  site.routes['/go'] = (_request, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end(`<script>setTimeout(() => location.replace(atob('${btoa(`/${FINE.slug}?utm_source=go`)}')), 50)</script>`);

  const { code, json, stderr } = await room.run('run');

  const [{ uri, value: record }, ...others] = await room.account.posts();
  expect(others).toEqual([]);
  expect(code).toBe(0);
  expect(json).toMatchObject({
    outcome: 'posted',
    editor: 'gemini-3.1-flash-lite',
    post: { uri, text: `${SUMMARY} #Café`, url: `${site.url}/${FINE.slug}`, facets: record.facets },
    usage: { calls: 3, inputTokens: room.gemini.calls.reduce((sum, call) => sum + call.inputTokens, 0) },
  });
  expect(json.usage.costUsd).toBeGreaterThan(0);

  const [{ index, features }] = record.facets;
  expect(Buffer.from(record.text).subarray(index.byteStart, index.byteEnd).toString()).toBe('#Café');
  expect(features).toEqual([{ $type: 'app.bsky.richtext.facet#tag', tag: 'Café' }]);
  expect(record.langs).toEqual(['en']);
  expect(record.embed.external).toMatchObject({ uri: json.post.url, title: FINE.title });
  const thumbnail = await room.account.blob(record.embed.external.thumb);
  expect(photo.length).toBeGreaterThan(6_000_000);
  expect(thumbnail.length).toBeLessThan(1_000_000);
  expect(await sharp(thumbnail).metadata()).toMatchObject({ format: 'jpeg', width: 1200, height: 630 });
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).stage),
  ).toEqual(expect.arrayContaining(['collect', 'select', 'done']));
});

test.each([
  ['the built-in editor', undefined],
  ['a model', { compare: { reason: 'one treaty', verdict: 'same', postId: 'p1' } }],
])('with %s, a second run neither repeats the story from another outlet nor logs in again', async (_editor, model) => {
  const room = await newsroom({ outlets: [[TREATY], []], model });
  expect((await room.command('run')).json.outcome).toBe('posted');
  room.sites[0].articles = [];
  room.sites[1].articles.push({ ...TREATY.again, at: Date.now() + 1000 });

  const { code, json } = await room.run('run');

  expect({ code, outcome: json.outcome }).toEqual({ code: 0, outcome: 'nothing-to-post' });
  expect(json.skipped).toContainEqual(
    expect.objectContaining({
      url: `${room.sites[1].url}/${TREATY.again.slug}`,
      reason: expect.stringContaining('already posted'),
    }),
  );
  expect(await room.account.posts()).toHaveLength(1);
  expect(room.proxy.count('createSession')).toBe(1);
  const session = readdirSync(room.env.SKYDESK_STATE_DIR).find((name) => name.includes('session'));
  expect(statSync(join(room.env.SKYDESK_STATE_DIR, session)).mode & 0o777).toBe(0o600);
});

test('without a login a run is a dry run, says so, and leaves the story to be posted later', async () => {
  const room = await newsroom({ outlets: [[VACCINE]] });
  const login = { ...room.env };
  Object.assign(room.env, { BLUESKY_HANDLE: '', BLUESKY_APP_PASSWORD: '' });

  const { json, stderr } = await room.command('run');

  expect(json).toMatchObject({ outcome: 'dry-run', editor: 'built-in', usage: { calls: 0 } });
  expect(json.post.uri).toBeUndefined();
  expect(stderr).toContain('This is a dry run');
  expect(room.proxy.calls).toEqual([]);
  Object.assign(room.env, login);
  expect((await room.cycle()).outcome).toBe('posted');
});

test('a wrong setting exits with 2 and names it, in the usual JSON shape', async () => {
  const room = await newsroom({ env: { SKYDESK_MIN_GAP_MINUTES: 'soon' } });
  const { code, json, stderr } = await room.run('run');
  expect(code).toBe(2);
  expect(json).toMatchObject({
    outcome: 'failed',
    skipped: [],
    reason: expect.stringContaining('SKYDESK_MIN_GAP_MINUTES'),
  });
  expect(stderr).toContain('SKYDESK_MIN_GAP_MINUTES');
});

test('no secret reaches the output or the stored report, even when a service echoes it', async () => {
  const room = await newsroom({ outlets: [[VACCINE]], model: true, env: { SKYDESK_LOG_LEVEL: 'debug' } });
  const { password } = room.account;
  room.gemini.script({ status: 400, body: { error: { code: 400, message: `bad request from ${GEMINI_KEY}` } } });
  room.proxy.fail('putRecord', {
    kind: 'answer',
    status: 503,
    body: { error: 'Down', message: `no room for ${password}` },
    times: 9,
  });

  const run = await room.run('run');
  const shown = await room.command('history', 'show');

  expect({ code: run.code, outcome: run.json.outcome }).toEqual({ code: 1, outcome: 'failed' });
  const session = readdirSync(room.env.SKYDESK_STATE_DIR).find((name) => name.includes('session'));
  const [token] = readFileSync(join(room.env.SKYDESK_STATE_DIR, session), 'utf8').match(/eyJ[\w.-]+/);
  const stored = await room.services(({ store }) => store.db.selectFrom('deliveries').select('error').execute());
  const everything = [run.stdout, run.stderr, shown.stdout, JSON.stringify(stored)].join('\n');
  expect(everything).toContain('[redacted]');
  for (const secret of [GEMINI_KEY, password, token]) expect(everything).not.toContain(secret);
});
