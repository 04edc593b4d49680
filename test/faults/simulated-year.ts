import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCycle } from '../../src/app/run.ts';
import { withServices } from '../../src/app/services.ts';
import { loadConfiguration } from '../../src/config/load.ts';
import { nowhere } from '../../src/demo/nowhere.ts';
import { DAY_MS, MINUTE_MS } from '../../src/runtime/clock.ts';
import { silentLog } from '../../src/runtime/log.ts';
import { SQLITE_FILE } from '../../src/store/sqlite.ts';
import { LOOPBACK_DEFAULTS } from '../support/command-line.ts';
import { inventedStory } from '../support/news.ts';
import { startNewsSite } from '../support/news-site.ts';

const FEED_ITEMS = 12;
const NEW_ITEMS_PER_CYCLE = 2;

/** These have rows for each post or each day, and are kept for good. */
const KEPT_TABLES = ['posts', 'postLinks', 'deliveries', 'engagement', 'followers', 'spend'];
/** How far above its level in the first half of the year any other table may end. */
const SLACK = { share: 0.1, rows: 3 };
/** Well above what a post's rows take, and below its picture or its cycle's report. */
const MAX_BYTES_PER_POST = 4096;

/**
 * Spreads real cycles evenly over 365 days of rolling feeds: two free outlets, one behind a paywall, and one that is
 * down. Gives the rows of each table and the size of the file at the end of each quarter.
 */
export async function simulateYear({ cycles, pictures, onQuarter = () => {} }) {
  const folder = mkdtempSync(join(tmpdir(), 'skydesk-year-'));
  const sites = await Promise.all(['Harbour Post', 'Valley Echo', 'Ledger'].map((name) => startNewsSite({ name })));
  const env = {
    ...LOOPBACK_DEFAULTS,
    SKYDESK_FEEDS: [...sites.map(({ feedUrl }) => feedUrl), `${sites[0].url}/gone.xml`].join(','),
    SKYDESK_ALLOW_HOSTS: sites.map(({ host }) => host).join(','),
    SKYDESK_STATE_DIR: folder,
    SKYDESK_HEADLINE_CARDS: String(pictures),
    SKYDESK_SEED: '1',
  };
  const configuration = await loadConfiguration({ assignments: [], env, folder });
  let skippedMs = 0;
  let stories = 0;
  const options = { log: silentLog, clock: () => Date.now() + skippedMs, destinations: [nowhere()], dryRun: false };

  function rollFeeds() {
    for (const site of sites) {
      const fields = { at: options.clock() - MINUTE_MS, free: site !== sites.at(-1) };
      const news = Array.from({ length: NEW_ITEMS_PER_CYCLE }, () => ({ ...inventedStory(stories++), ...fields }));
      site.articles = [...news, ...site.articles].slice(0, FEED_ITEMS);
      site.requests.length = 0;
    }
  }

  const quarters = [];
  try {
    for (let cycle = 1; cycle <= cycles; cycle++) {
      rollFeeds();
      const { outcome, reason } = await runCycle(configuration, options);
      if (outcome === 'failed') throw new Error(`Cycle ${cycle} failed: ${reason}`);
      skippedMs += Math.round((365 * DAY_MS) / cycles);
      if (cycle < ((quarters.length + 1) * cycles) / 4) continue;
      const rows = await withServices(configuration, options, ({ store }) => countRows(store.db));
      quarters.push({ rows, bytes: statSync(join(folder, SQLITE_FILE)).size });
      onQuarter(quarters.length, cycle);
    }
    return quarters;
  } finally {
    await Promise.all(sites.map((site) => site.close()));
    rmSync(folder, { recursive: true, force: true });
  }
}

async function countRows(db) {
  const rows = {};
  for (const { name } of await db.selectFrom('sqlite_master').select('name').where('type', '=', 'table').execute()) {
    rows[name] = (await db.selectFrom(name).select(db.fn.countAll().as('count')).executeTakeFirst()).count;
  }
  return rows;
}

/** Leaves out the first quarter, in which the tables that are pruned fill up. */
export function bytesPerPost([first, , , last]) {
  return Math.round((last.bytes - first.bytes) / (last.rows.posts - first.rows.posts));
}

/** What grew and should not have. */
export function unboundedGrowth(quarters) {
  const [first, second, , last] = quarters.map(({ rows }) => rows);
  const bound = (table) => Math.max(first[table], second[table]) * (1 + SLACK.share) + SLACK.rows;
  const tables = Object.keys(last).filter((table) => !KEPT_TABLES.includes(table) && last[table] > bound(table));
  return [...tables, ...(bytesPerPost(quarters) <= MAX_BYTES_PER_POST ? [] : ['the file'])];
}
