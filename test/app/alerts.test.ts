import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sendAlerts } from '../../src/app/alerts.ts';
import { startCycleLog } from '../../src/cycle/cycle-log.ts';
import { setPaused } from '../../src/cycle/publish/pace.ts';
import { reject } from '../../src/publish/approval.ts';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { listen } from '../support/listen.ts';
import { TREATY, VACCINE } from '../support/news.ts';
import { closing, GEMINI_KEY, newsroom } from '../support/newsroom.ts';

async function watchedRoom(env = {}, setUp = {}) {
  const receiver = { status: 204 };
  const server = await closing(listen((_request, response) => response.writeHead(receiver.status).end()));
  const urls = { SKYDESK_ALERT_WEBHOOK_URL: `${server.url}/hook`, SKYDESK_HEARTBEAT_URL: `${server.url}/beat` };
  const room = await newsroom({
    ...setUp,
    env: { ...urls, SKYDESK_ALERT_AFTER_FAILURES: '2', ...env },
  });
  const heard = (path) => server.requests.filter(({ url }) => url === path);
  return {
    ...room,
    receiver,
    alerts: () => heard('/hook').map(({ body }) => JSON.parse(body)),
    beats: () => heard('/beat').length,
    async cycles(count) {
      for (let n = 0; n < count; n++) {
        room.skip(7 * HOUR_MS);
        await room.cycle().catch(() => {});
      }
    },
  };
}

const down = (_request, response) => response.writeHead(500).end();
const events = (room) => room.alerts().map(({ event }) => event);

test('repeated failures and the recovery are told once each; only good cycles beat', async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_SILENCE_HOURS: '1000' });
  room.sites[0].routes['/feed.xml'] = down;
  await room.cycles(1);
  expect(events(room)).toEqual([]);
  await room.cycles(3);
  expect({ events: events(room), beats: room.beats() }).toEqual({ events: ['failing'], beats: 0 });
  delete room.sites[0].routes['/feed.xml'];
  await room.cycles(2);
  expect({ events: events(room), beats: room.beats() }).toEqual({ events: ['failing', 'recovered'], beats: 2 });
});

test('a long silence is told once, and so is the next post', async () => {
  const room = await watchedRoom();
  await room.cycles(4);
  expect(events(room)).toEqual([]);
  await room.cycles(3);
  room.sites[0].articles.push({ ...VACCINE, at: room.clock() });
  await room.cycles(2);
  expect(events(room)).toEqual(['silent', 'recovered']);
});

test('an alert that was not received is sent again, and does not fail the cycle', async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_SILENCE_HOURS: '1' });
  room.receiver.status = 500;
  await room.cycles(1);
  room.skip(2 * HOUR_MS);
  expect((await room.cycle()).outcome).toBe('nothing-to-post');
  room.receiver.status = 204;
  await room.cycles(2);
  expect(events(room)).toEqual(['silent', 'silent']);
});

test('a mistyped prompt counts as a failure, and its text cannot ping a channel', async () => {
  const room = await watchedRoom();
  writeFileSync(join(room.folder, 'select.md'), '{{candidates}}\n{{<!channel>}}');
  room.env.SKYDESK_PROMPTS_DIR = room.folder;
  await room.cycles(2);
  const [alert] = room.alerts();
  expect(alert).toMatchObject({
    event: 'failing',
    message: expect.stringMatching(/select\.md.*2/),
    allowed_mentions: { parse: [] },
  });
  expect(alert.text).toContain('&lt;!channel&gt;');
});

test('a headline cannot become a disguised link on Discord', async () => {
  const title = 'Vaccine approved [read more](https://scam.example/)';
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_FAILURES: '1' });
  await room.services((services) => sendAlerts(services, { ...startCycleLog(room.clock(), false), reason: title }));
  const [alert] = room.alerts();
  expect(alert.message).toContain(title);
  expect(alert.content).toContain(String.raw`[read more]\(https://scam.example/)`);
});

test('an alert names the account, unless the bot has a name of its own', async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_FAILURES: '1' });
  const fail = () => room.services((services) => sendAlerts(services, startCycleLog(room.clock(), false)));
  await fail();
  room.env.SKYDESK_BOT = 'harbour';
  await fail();
  expect(room.alerts()).toMatchObject([
    { bot: 'default', content: expect.stringContaining(`Skydesk (${room.account.handle}):`) },
    { bot: 'harbour', content: expect.stringContaining('Skydesk (harbour):') },
  ]);
});

test('a dry run neither beats nor alerts', async () => {
  const room = await watchedRoom();
  await room.cycle({ dryRun: true });
  expect([room.beats(), room.alerts()]).toEqual([0, []]);
});

const pause = (room, isPaused) => room.services(({ store }) => setPaused(store, isPaused));

test('a cycle that tried nothing neither ends a run of failures nor announces recovery', async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_SILENCE_HOURS: '1000' });
  room.sites[0].routes['/feed.xml'] = down;
  for (const isPaused of [false, true, false, true]) {
    await pause(room, isPaused);
    await room.cycles(1);
  }
  expect(events(room)).toEqual(['failing']);
});

test('reading the feeds is no recovery from a failure to log in', async () => {
  const room = await watchedRoom(
    { SKYDESK_ALERT_AFTER_FAILURES: '1', SKYDESK_ALERT_AFTER_SILENCE_HOURS: '1000' },
    { outlets: [[VACCINE]] },
  );
  room.env.BLUESKY_APP_PASSWORD = 'a-wrong-password';
  expect((await room.cycle()).outcome).toBe('failed');
  room.skip(48 * HOUR_MS);
  expect(await room.cycle()).toMatchObject({ outcome: 'nothing-to-post', funnel: { eligible: 0 } });
  expect(events(room)).toEqual(['failing']);

  room.env.BLUESKY_APP_PASSWORD = room.account.password;
  room.sites[0].articles.push({ ...TREATY, at: room.clock() });
  await room.cycles(1);
  expect(events(room)).toEqual(['failing', 'recovered']);
});

const withWrongKey = () => watchedRoom({ GEMINI_API_KEY: 'a-wrong-key' }, { outlets: [[VACCINE]], model: true });

test('a notice outlasts a dry run and a webhook that is down, and is delivered once', async () => {
  const room = await withWrongKey();
  expect((await room.cycle({ dryRun: true })).notices).toHaveLength(1);
  room.receiver.status = 500;
  await room.cycle();
  room.receiver.status = 204;
  await room.cycle();
  await room.cycle();
  const notice = { event: 'notice', message: expect.stringContaining('GEMINI_API_KEY') };
  expect(room.alerts()).toMatchObject([notice, notice]);
});

test('a notice is not sent once the key has been changed', async () => {
  const room = await withWrongKey();
  expect((await room.cycle({ dryRun: true })).notices).toHaveLength(1);
  room.env.GEMINI_API_KEY = GEMINI_KEY;
  await room.cycle();
  expect(room.alerts()).toEqual([]);
});

test('a notice is not sent once the model answers again', async () => {
  const room = await watchedRoom({}, { outlets: [[VACCINE]], model: true });
  room.gemini.script('no-credit');
  expect((await room.cycle({ dryRun: true })).notices).toHaveLength(1);
  room.skip(2 * HOUR_MS);
  await room.cycle();
  expect(room.alerts()).toEqual([]);
});

test('a lock that is busy now and then is normal; one that stays busy fails and alerts', async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_SILENCE_HOURS: '1000' });
  const outcomes = [];
  async function cycle() {
    room.skip(HOUR_MS);
    outcomes.push((await room.cycle()).outcome);
  }
  for (const lockedCycles of [1, 3]) {
    await room.services(async ({ store }) => {
      const lock = await store.engine.tryLock(store.bot);
      for (let n = 0; n < lockedCycles; n++) await cycle();
      await lock.release();
    });
    await cycle();
  }
  expect(outcomes).toEqual(['busy', 'nothing-to-post', 'busy', 'failed', 'failed', 'nothing-to-post']);
  expect(room.alerts()).toMatchObject([
    { event: 'failing', message: expect.stringContaining('lock has been busy for 120 minutes') },
    { event: 'recovered' },
  ]);
});

test("a failure that the webhook missed is told after an idle cycle, with the failure's own reason", async () => {
  const room = await watchedRoom({ SKYDESK_ALERT_AFTER_FAILURES: '1' });
  room.sites[0].routes['/feed.xml'] = down;
  room.receiver.status = 500;
  await room.cycle();
  room.receiver.status = 204;
  await pause(room, true);
  await room.cycles(2);
  const alert = { event: 'failing', message: expect.stringContaining('No feed could be read') };
  expect(room.alerts()).toMatchObject([alert, alert]);
});

test('a waiting draft is told once, again after a failed call, and not once it has been decided', async () => {
  const room = await watchedRoom({ SKYDESK_APPROVAL: 'true' }, { outlets: [[TREATY, VACCINE]] });
  room.receiver.status = 500;
  const { post: rejected } = await room.cycle();
  await room.services(({ store }) => reject(store, rejected.id));
  const { post } = await room.cycle();
  room.receiver.status = 204;
  await room.cycle();
  await room.cycle();

  expect(room.alerts().map(({ draft }) => draft.id)).toEqual([rejected.id, post.id, post.id]);
  const { event, message, draft } = room.alerts().at(-1);
  expect([event, draft]).toMatchObject(['draft', { text: post.text, url: post.url }]);
  expect(message).toMatch(new RegExp(`expires in 6 hours.*drafts approve ${post.id}`));
});
