import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/runtime/clock.ts';
import { listen } from '../support/listen.ts';
import { VACCINE } from '../support/news.ts';
import { closing, newsroom } from '../support/newsroom.ts';

async function watchedRoom(env = {}) {
  const receiver = { status: 204 };
  const server = await closing(listen((_request, response) => response.writeHead(receiver.status).end()));
  const urls = { SKYDESK_ALERT_WEBHOOK_URL: `${server.url}/hook`, SKYDESK_HEARTBEAT_URL: `${server.url}/beat` };
  const room = await newsroom({
    env: { ...urls, SKYDESK_ALERT_AFTER_FAILURES: '2', SKYDESK_HEADLINE_CARDS: 'false', ...env },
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

test('a dry run neither beats nor alerts', async () => {
  const room = await watchedRoom();
  await room.cycle({ dryRun: true });
  expect([room.beats(), room.alerts()]).toEqual([0, []]);
});
