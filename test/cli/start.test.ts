import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listen } from '../support/listen.ts';
import { TREATY } from '../support/news.ts';
import { closing, newsroom, WITH_CARDS } from '../support/newsroom.ts';

const NEW_YEAR = '0 0 1 1 *';
const EVERY_SECOND = '* * * * * *';

async function started(room) {
  // Every process of the bot notes its id as it begins: first the server, then each cycle.
  const [pids, script] = [join(room.folder, 'pids'), join(room.folder, 'note-pid.cjs')];
  writeFileSync(script, `require('fs').appendFileSync(${JSON.stringify(pids)}, process.pid + '\\n');`);
  room.env.NODE_OPTIONS = `--require ${JSON.stringify(script)}`;
  Object.assign(room.env, { SKYDESK_PORT: '0', SKYDESK_SCHEDULE: NEW_YEAR, ...room.env });
  const server = room.launch('start');
  await expect.poll(() => server.output.stderr).toContain('Listening on');
  const { url, loginUrl, token } = (await room.command('desk')).json;
  const call = (path, method = 'GET', form = undefined) =>
    fetch(url + path, {
      method,
      body: form && new URLSearchParams(form),
      headers: { authorization: `Bearer ${token}` },
    });
  return {
    ...server,
    url,
    loginUrl,
    token,
    call,
    outcomes: async () => (await (await call('/api/cycles')).json()).cycles.map(({ outcome }) => outcome),
    cyclePids: () => readFileSync(pids, 'utf8').split('\n').slice(1, -1).map(Number),
  };
}

/** A bot whose feed never answers, so that its cycle lasts until it is stopped. */
async function stuckNewsroom(env) {
  const room = await newsroom({ env: { SKYDESK_REQUEST_TIMEOUT_SECONDS: '300', ...env } });
  room.sites[0].routes['/feed.xml'] = () => {};
  return room;
}

test('start runs a cycle at once, serves the desk to the login link, and logs only JSON, without the token', async () => {
  const room = await newsroom({ outlets: [[TREATY]], env: { SKYDESK_APPROVAL: 'true' } });
  const server = await started(room);
  await expect.poll(server.outcomes).toEqual(['awaiting-approval']);

  const login = await fetch(server.loginUrl, { redirect: 'manual' });
  const [cookie] = login.headers.get('set-cookie').split(';');
  expect(await (await fetch(`${server.url}/drafts`, { headers: { cookie } })).text()).toContain(TREATY.title);
  const [draft] = (await (await server.call('/api/posts')).json()).posts;
  await expect.poll(async () => (await server.call('/metrics')).text()).toContain('cycle_running{bot="default"} 0');
  expect((await server.call(`/drafts/${draft.id}/approve`, 'POST')).status).toBe(200);
  expect(await room.postedLinks()).toEqual([draft.url]);
  expect(room.proxy.count('createSession')).toBe(1);
  expect((await server.call('/run', 'POST')).status).toBe(200);
  await expect.poll(server.outcomes).toHaveLength(2);
  expect(await server.outcomes(), server.output.stderr).toEqual(['nothing-to-post', 'awaiting-approval']);

  server.child.kill('SIGTERM');
  const { code, stdout, stderr } = await server.done;
  expect([code, stdout]).toEqual([0, '']);
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(stderr).not.toContain(server.token);
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ url: server.url }));
});

test('during a cycle the desk answers and no other cycle starts, and SIGTERM ends both cleanly', async () => {
  const room = await stuckNewsroom({ SKYDESK_SCHEDULE: EVERY_SECOND });
  const server = await started(room);
  await expect.poll(() => room.sites[0].hits('/feed.xml')).toBe(1);
  await expect.poll(() => server.output.stderr).toContain('the last one is still running');
  const [cycle, ...others] = server.cyclePids();
  expect(others).toEqual([]);

  // A frozen process stands for a cycle that never yields the processor.
  process.kill(cycle, 'SIGSTOP');
  const answers = await Promise.all([server.call('/'), server.call('/healthz'), server.call('/run', 'POST')]).finally(
    () => process.kill(cycle, 'SIGCONT'),
  );
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 409]);

  server.child.kill('SIGTERM');
  expect((await server.done).code).toBe(0);
  expect(() => process.kill(cycle, 0)).toThrow('ESRCH');
  expect((await room.command('history', 'cycles')).json).toMatchObject([
    { summary: 'The cycle was stopped by a signal.' },
  ]);
});

test('a cycle that is killed fails the health check, and the schedule brings it back', async () => {
  const room = await stuckNewsroom({ SKYDESK_ALERT_AFTER_FAILURES: '1', SKYDESK_SCHEDULE: EVERY_SECOND });
  const server = await started(room);
  const health = async () => (await fetch(`${server.url}/healthz`)).status;
  await expect.poll(() => room.sites[0].hits('/feed.xml')).toBe(1);
  expect(await health()).toBe(200);

  delete room.sites[0].routes['/feed.xml'];
  process.kill(server.cyclePids()[0], 'SIGKILL');

  await expect.poll(health).toBe(503);
  expect(await (await server.call('/api/cycles')).text()).toContain('ended by SIGKILL');
  await expect.poll(health).toBe(200);
  server.child.kill('SIGTERM');
  expect((await server.done).code).toBe(0);
});

test('a port that is taken is a clear error, and no cycle runs', async () => {
  const { port } = new URL((await closing(listen(() => {}))).url);
  const room = await newsroom({ env: { SKYDESK_PORT: port } });
  const { code, json } = await room.run('start');
  expect([code, json.error]).toEqual([2, expect.stringMatching(`port ${port}. The port is taken.*SKYDESK_PORT`)]);
  expect(room.sites[0].requests).toEqual([]);
});

test('desk prints a link that a browser can open, with any token', async () => {
  const room = await newsroom({ env: { SKYDESK_HOST: '0.0.0.0', SKYDESK_ADMIN_TOKEN: 'a&b+c#d/e=f' } });
  const { stdout } = await room.launch('desk').done;
  expect(stdout).toContain('http://127.0.0.1:8787/login?token=a%26b%2Bc%23d%2Fe%3Df\n');
});

test('settings edited while it runs are noticed, and a typo in them is the reason that a cycle fails', async () => {
  const room = await newsroom();
  const server = await started(room);
  await expect.poll(server.outcomes).toEqual(['nothing-to-post']);
  const overview = async () => (await server.call('/')).text();
  expect(await overview()).not.toContain('The settings have changed');

  writeFileSync(join(room.folder, 'skydesk.yaml'), 'dailyCapp: 3');

  expect(await overview()).toContain('The settings have changed');
  await expect.poll(async () => (await server.call('/run', 'POST')).status).toBe(200);
  await expect.poll(overview).toContain('Did you mean dailyCap?');
});

test('the desk reads a link in a process of its own, and a schedule that it saves holds at once', async () => {
  const room = await newsroom({
    outlets: [[{ ...TREATY, unlisted: true }]],
    env: { SKYDESK_SCHEDULE: '', ...WITH_CARDS },
  });
  writeFileSync(join(room.folder, 'skydesk.yaml'), `schedule: "${NEW_YEAR}"\n`);
  const server = await started(room);
  await expect.poll(server.outcomes).toHaveLength(1);

  const preview = await server.call('/links', 'POST', { link: `${room.sites[0].url}/${TREATY.slug}` });
  expect(server.cyclePids()).toHaveLength(2);
  await server.call(preview.headers.get('location'), 'POST', {});
  const [{ value: record }] = await room.account.posts();
  expect(record.embed.external).toMatchObject({ title: TREATY.title, thumb: expect.anything() });

  await server.call('/settings', 'POST', { schedule: '30 12 2 2 *' });
  expect(await (await server.call('/')).text()).toMatch(/2 Feb[^<]*12:30/);
});
