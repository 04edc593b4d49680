import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { launch, skydesk } from '../support/command-line.ts';
import { temporaryFolder } from '../support/folder.ts';
import { listen } from '../support/listen.ts';
import { closing } from '../support/newsroom.ts';

/** A user with an account and a key. Whatever reached for either would arrive at `services`. */
async function userWithSettings() {
  const services = await closing(listen((_request, response) => response.writeHead(500).end()));
  const [cwd, scratch] = [temporaryFolder({ 'skydesk.yaml': 'dailyCap: 1\n' }), temporaryFolder()];
  const env = {
    TMPDIR: scratch,
    SKYDESK_FEEDS: services.url,
    GEMINI_BASE_URL: services.url,
    GEMINI_API_KEY: 'a-users-key',
    BLUESKY_SERVICE: services.url,
    BLUESKY_HANDLE: 'user.test',
    BLUESKY_APP_PASSWORD: 'a-users-password',
  };
  return { cwd, env, traces: () => [...services.requests, ...readdirSync(scratch), ...readdirSync(cwd)] };
}

test("demo picks the river treaty, updates it the next day, and touches nothing of the user's", async () => {
  const user = await userWithSettings();
  const { code, lines } = await skydesk(['demo', '--json'], user);
  expect(code).toBe(0);
  expect(lines).toMatchObject([
    { outcome: 'dry-run', editor: 'built-in', post: { text: expect.stringContaining('Orrin') } },
  ]);
  expect(lines[0].later.post).toMatchObject({ text: expect.stringContaining('reject'), quotesId: expect.any(String) });
  expect(user.traces()).toEqual(['skydesk.yaml']);
});

test('demo --desk serves a week of real cycles, says that it is a demo, and invents no figures', async () => {
  const { cwd, env, traces } = await userWithSettings();
  const token = 'a-token-of-my-own';
  const demo = launch(['demo', '--desk', '--json'], {
    cwd,
    env: { ...env, SKYDESK_PORT: '0', SKYDESK_ADMIN_TOKEN: token },
  });
  onTestFinished(() => void demo.child.kill('SIGKILL'));
  await expect.poll(() => demo.output.stdout, { timeout: 100_000 }).toContain('\n');
  const { url, loginUrl } = JSON.parse(demo.output.stdout);
  const call = (path, method = 'GET') => fetch(url + path, { method, headers: { authorization: `Bearer ${token}` } });
  const read = async (path) => (await call(`/api/${path}`)).json();
  expect(loginUrl).toBe(`${url}/login?token=${token}`);

  const { posts } = await read('posts?status=posted');
  expect(new Set(posts.map(({ topic }) => topic)).size).toBeGreaterThan(4);
  expect(new Set(posts.map(({ postedAt }) => new Date(postedAt).getUTCDate())).size).toBeGreaterThan(4);
  for (const story of ['Orrin', 'Voltara']) {
    expect(posts.filter(({ title }) => title.includes(story))).toHaveLength(1);
  }
  const [update, ceasefire] = posts.filter(({ title }) => title.includes('Dravna'));
  expect(update.quotesId).toBe(ceasefire.id);
  expect(await (await call('/stories')).text()).toContain('Told as an update');
  const { cycles } = await read('cycles');
  const skips = (await Promise.all(cycles.map(({ id }) => read(`cycles/${id}`)))).flatMap(({ skipped }) => skipped);
  for (const reason of [/^paywalled/, /the same story was already posted/, /^feed not read.*503/]) {
    expect(skips).toContainEqual(expect.objectContaining({ reason: expect.stringMatching(reason) }));
  }
  expect(await (await call('/trends')).text()).toMatch(
    /This is a demo.*No likes.*No follower count.*No model was called/s,
  );

  const { posts: drafts } = await read('posts?status=awaiting');
  expect(drafts).toHaveLength(2);
  expect((await (await call(`/drafts/${drafts[0].id}/approve`, 'POST')).json()).message).toContain(
    'within this demo only',
  );
  expect((await call(`/posts/${posts[0].id}/retract`, 'POST')).status).toBe(200);
  await call('/run', 'POST');
  await expect.poll(async () => (await read('cycles')).cycles.length).toBe(cycles.length + 1);
  expect((await read('posts?status=awaiting')).posts).toHaveLength(2);

  demo.child.kill('SIGINT');
  expect((await demo.done).code).toBe(0);
  expect(traces()).toEqual(['skydesk.yaml']);
});
