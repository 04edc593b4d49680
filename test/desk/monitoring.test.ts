import { describe, expect, test } from 'vitest';
import { saveCycleLog, startCycleLog } from '../../src/cycle/cycle-log.ts';
import { setPaused } from '../../src/cycle/publish/pace.ts';
import { HOUR_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { saveFollowers } from '../../src/store/engagement.ts';
import { closeStore } from '../../src/store/open.ts';
import { addSpend } from '../../src/store/spend.ts';
import { listen } from '../support/listen.ts';
import { closing } from '../support/newsroom.ts';
import { ENGINES, engineSettings, openDesk, storePosts, wordsOf } from './open-desk.ts';

/** A desk on an hourly schedule. `live` runs a cycle an hour, each ending as it says. */
async function hourlyDesk(env = {}) {
  let now = Date.UTC(2030, 0, 1);
  let ending = '';
  const desk = await openDesk({
    env,
    clock: () => now,
    upcoming: (count) => Array.from({ length: count }, (_, n) => now + (n + 1) * HOUR_MS),
    async run() {
      if (ending === 'died') throw new Error('Ended by SIGKILL.');
      if (ending === 'standby')
        await saveCycleLog(desk.store, { ...startCycleLog(now - MINUTE_MS, false), outcome: 'posted' });
      else if (ending === 'read the feeds') {
        const report = startCycleLog(now, false);
        await saveCycleLog(desk.store, { ...report, outcome: 'nothing-to-post', feeds: { ...report.feeds, read: 1 } });
      } else if (ending !== 'busy') await saveCycleLog(desk.store, { ...startCycleLog(now, false), outcome: ending });
      if (ending === 'failed') throw new Error('Exited with code 1.');
    },
  });
  async function live(endings) {
    for (ending of endings) {
      now += HOUR_MS;
      if (ending !== 'missed') await desk.cycle();
    }
  }
  async function health() {
    const response = await desk.request('/healthz');
    return [response.status, await response.json()];
  }
  return { ...desk, live, health };
}

describe('/healthz', () => {
  test.each([
    ['at start-up', [], 200, 'ok'],
    ['while merely quiet', Array(6).fill('nothing-to-post'), 200, 'ok'],
    ['after two failures', ['failed', 'failed'], 200, 'ok'],
    ['after three', ['failed', 'failed', 'failed'], 503, 'failing'],
    ['when some died without a report', ['died', 'failed', 'died'], 503, 'failing'],
    ['when a busy cycle comes between failures', ['failed', 'busy', 'failed', 'failed'], 503, 'failing'],
    ['once a cycle succeeds again', ['died', 'died', 'died', 'posted'], 200, 'ok'],
    ['after a cycle that tried nothing', ['failed', 'failed', 'failed', 'nothing-to-post'], 503, 'failing'],
    ['when idle cycles come between failures', ['died', 'nothing-to-post', 'died', 'died'], 503, 'failing'],
    ['once a cycle gets past the step that failed', ['failed', 'failed', 'failed', 'read the feeds'], 200, 'ok'],
    ['when one cycle met the lock', ['posted', 'busy', 'missed'], 200, 'ok'],
    ['when the lock is held and nobody reports', ['posted', 'busy', 'busy', 'busy'], 503, 'overdue'],
    ['when another process does the work', Array(5).fill('standby'), 200, 'ok'],
    ['when cycles no longer start', ['posted', 'missed', 'missed', 'missed'], 503, 'overdue'],
  ])('%s', async (_name, endings, code, status) => {
    const desk = await hourlyDesk();
    await desk.live(endings);
    expect(await desk.health()).toEqual([code, { status }]);
  });

  test('follows SKYDESK_ALERT_AFTER_FAILURES, and passes while paused', async () => {
    const desk = await hourlyDesk({ SKYDESK_ALERT_AFTER_FAILURES: '1' });
    await desk.live(['failed']);
    expect(await desk.health()).toEqual([503, { status: 'failing' }]);
    await setPaused(desk.store, true);
    expect(await desk.health()).toEqual([200, { status: 'paused' }]);
  });

  test('fails when the store cannot be reached, and no answer says where the store is', async () => {
    const desk = await hourlyDesk();
    await desk.health();
    await closeStore(desk.store);
    expect(await desk.health()).toEqual([503, { status: 'store-unreachable' }]);
    expect(await desk.page('/metrics')).toContain('skydesk_healthy{bot="default"} 0');
    const response = await desk.get('/posts');
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain(desk.settings.stateDir);
    expect(desk.logged).toEqual([expect.stringContaining('The desk could not answer')]);
  });
});

test('a cycle that died gets a report, shows on the overview and raises the alert', async () => {
  const webhook = await closing(listen((_request, response) => response.end()));
  const desk = await hourlyDesk({ SKYDESK_ALERT_WEBHOOK_URL: webhook.url, SKYDESK_ALERT_AFTER_FAILURES: '2' });
  await desk.live(['died', 'died']);
  const died = { outcome: 'failed', summary: 'Ended by SIGKILL.' };
  expect((await desk.json('/api/cycles')).cycles).toMatchObject([died, died]);
  expect(wordsOf(await desk.page('/'))).toMatch(
    /The last cycle failed\. Ended by SIGKILL\..*Failing 2 failed cycles in a row/,
  );
  expect(webhook.requests.map(({ body }) => JSON.parse(body).event)).toEqual(['failing']);
});

test.each(ENGINES)('/metrics gives the totals in Prometheus format, on %s', async (engine) => {
  const desk = await hourlyDesk(await engineSettings(engine));
  expect(await desk.page('/metrics')).not.toContain('skydesk_last_post_timestamp_seconds');
  await desk.live(['posted', 'died']);
  await storePosts(desk.store, [{ postedAt: 5000 }, { postedAt: 9000 }, { status: 'awaiting', postedAt: null }]);
  await storePosts({ ...desk.store, bot: 'other' }, [{}]);
  for (const day of ['2029-12-31', '2030-01-01']) {
    await addSpend(desk.store, { day, calls: 2, inputTokens: 100, outputTokens: 10, costUsd: 0.25 });
  }
  await saveFollowers(desk.store, '2030-01-01', 42);

  await desk.get('/metrics');
  const response = await desk.get('/metrics');

  expect(response.headers.get('content-type')).toContain('text/plain; version=0.0.4');
  const lines = (await response.text())
    .replace(/,?bot="default"/g, '')
    .replaceAll('{}', '')
    .split('\n');
  expect(lines).toEqual(
    expect.arrayContaining([
      'skydesk_healthy 1',
      'skydesk_consecutive_failures 1',
      '# TYPE skydesk_cycles_total counter',
      'skydesk_cycles_total{outcome="posted"} 1',
      'skydesk_cycles_total{outcome="failed"} 1',
      'skydesk_posts{status="posted"} 2',
      'skydesk_posts{status="awaiting"} 1',
      'skydesk_last_post_timestamp_seconds 9',
      `skydesk_last_success_timestamp_seconds ${Date.UTC(2030, 0, 1, 1) / 1000}`,
      'skydesk_model_calls_total 4',
      'skydesk_model_tokens_total{direction="input"} 200',
      'skydesk_model_cost_usd_total 0.5',
      'skydesk_followers 42',
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
});

describe('the API', () => {
  test.each(ENGINES)('pages through each post once, though times tie and posts arrive, on %s', async (engine) => {
    const desk = await openDesk({ env: await engineSettings(engine) });
    await storePosts(
      desk.store,
      [1, 1, 1, 2, 2, 3].map((postedAt) => ({ postedAt })),
    );
    const pages = [];
    for (let cursor = ''; cursor !== null; ) {
      const page = await desk.json(`/api/posts?limit=2&cursor=${cursor}`);
      await storePosts(desk.store, [{ id: `late${pages.length}` }]);
      pages.push(page.posts.map(({ id }) => id).join());
      cursor = page.cursor;
    }
    expect(pages).toEqual(['p5,p4', 'p3,p2', 'p1,p0']);
  });

  test('pages through cycles, and gives a whole report', async () => {
    const desk = await hourlyDesk();
    await desk.live(['posted', 'failed', 'nothing-to-post']);
    const first = await desk.json('/api/cycles?limit=2');
    const second = await desk.json(`/api/cycles?limit=2&cursor=${first.cursor}`);
    expect(first.cycles.map(({ outcome }) => outcome)).toEqual(['nothing-to-post', 'failed']);
    expect(second).toMatchObject({ cycles: [{ outcome: 'posted' }], cursor: null });
    expect(await desk.json(`/api/cycles/${first.cursor}`)).toMatchObject({ outcome: 'failed', funnel: { items: 0 } });
  });

  test("filters posts, and keeps a private feed's key to itself", async () => {
    const desk = await openDesk();
    const feedUrl = 'https://news.example/feed?key=s3cret';
    await storePosts(desk.store, [{ text: 'River treaty', feedUrl }, { text: 'River', status: 'rejected' }, {}]);
    expect((await desk.json('/api/posts?q=river&status=posted')).posts).toMatchObject([
      { id: 'p0', feedUrl: 'https://news.example/feed?key=[redacted]', engagement: null },
    ]);
  });

  test.each([
    ...['0', '-1', '101', '1.5', '1e1', 'ten'].map((limit) => [`posts?limit=${limit}`, 400, 'limit: expected a whole']),
    ['posts?cursor=nonsense', 400, 'cursor: expected'],
    ['cycles?cursor=nonsense', 400, 'cursor: expected'],
    ['posts?status=gone', 400, 'status: expected one of'],
    ['posts?limt=5', 400, 'limt'],
    [`posts?q=${'x'.repeat(101)}`, 400, 'q: expected at most 100'],
    ['cycles/a%00b', 400, 'NUL'],
    ['cycles/unknown', 404, 'No stored cycle'],
    ['unknown', 404, 'no such'],
  ])('/api/%s is a %i', async (path, status, error) => {
    const response = await (await openDesk()).get(`/api/${path}`);
    expect([response.status, await response.json()]).toEqual([status, { error: expect.stringContaining(error) }]);
  });

  test('is read-only', async () => {
    expect((await (await openDesk()).post('/api/posts')).status).toBe(405);
  });
});
