import assert from 'node:assert/strict';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAccount } from '../../test/support/bluesky.ts';
import { MAIN } from '../../test/support/command-line.ts';
import { measureProcess } from '../measuring/process.ts';

export const GEMINI_KEY = 'AQ.bench-key-0123456789abcdefghij';

/**
 * A new account with a folder of its own, run by the build whose command line is `main`. The settings are the
 * defaults, but for the addresses and the pace.
 */
export async function newBot({ sites, gemini, root }, blueskyUrl, main = MAIN) {
  const account = await createAccount(blueskyUrl);
  const cwd = mkdtempSync(join(root, 'bot-'));
  writeFileSync(join(cwd, 'feeds.txt'), sites.feedUrls.join('\n'));
  const env = {
    SKYDESK_FEEDS: join(cwd, 'feeds.txt'),
    SKYDESK_ALLOW_HOSTS: sites.hosts.join(','),
    SKYDESK_STATE_DIR: join(cwd, 'state'),
    SKYDESK_MIN_GAP_MINUTES: '0',
    SKYDESK_DAILY_CAP: '0',
    SKYDESK_SEED: '1',
    GEMINI_API_KEY: GEMINI_KEY,
    GEMINI_BASE_URL: gemini.url,
    BLUESKY_SERVICE: blueskyUrl,
    BLUESKY_HANDLE: account.handle,
    BLUESKY_APP_PASSWORD: account.password,
  };

  /** Measures a process that must add one post, with a tag and a picture, to the account. Gives its link too. */
  async function posting(args) {
    const before = await account.posts();
    const usage = await measureProcess(args, { cwd, env });
    const added = (await account.posts()).slice(before.length);
    assert.equal(added.length, 1, `One post was expected.\n${usage.stderr}`);
    const [{ value }] = added;
    assert.ok(value.facets.length > 0 && value.embed.external.thumb, 'The post lacks its tag or its picture.');
    return { ...usage, link: value.embed.external.uri };
  }

  /** A cycle in which `count` feeds must be `read`, or else `unchanged`, and the model must write the post. */
  async function postingCycle(feeds, count = sites.feedUrls.length) {
    const cycle = await posting([main, 'run', '--json']);
    assertFeeds(cycle, feeds, count);
    assert.match(JSON.parse(cycle.stdout).editor, /^gemini/, cycle.stderr);
    return cycle;
  }

  function run(extraEnv = {}) {
    return measureProcess([main, 'run', '--json'], { cwd, env: { ...env, ...extraEnv } });
  }

  function assertFeeds({ stderr }, status, count = sites.feedUrls.length) {
    const collected = JSON.parse(stderr.split('\n').find((line) => line.includes('"stage":"collect"')));
    assert.equal(collected[status], count, `${count} feeds should be ${status}.\n${stderr}`);
  }

  return {
    account,
    cwd,
    env,
    run,
    posting,
    postingCycle,
    /** A first cycle, which must post the lead story. */
    async coldCycle() {
      const cycle = await postingCycle('read');
      assert.ok(
        sites.leadReports.some(({ link }) => link === cycle.link),
        'Another story than the lead was posted.',
      );
      return cycle;
    },
    /** A cycle that must post nothing, for this reason. */
    async quietCycle(feeds, reason, extraEnv = {}) {
      const cycle = await run(extraEnv);
      assertFeeds(cycle, feeds);
      assert.match(JSON.parse(cycle.stdout).reason, reason);
      return cycle;
    },
  };
}
