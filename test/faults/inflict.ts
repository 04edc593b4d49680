import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS } from '../../src/runtime/clock.ts';
import { listen } from '../support/listen.ts';

const POSTS = 'app.bsky.feed.post';

const CALLS = {
  login: { method: 'createSession' },
  refresh: { method: 'refreshSession' },
  sync: { method: 'listRecords' },
  upload: { method: 'uploadBlob' },
  write: { method: 'putRecord', collection: POSTS },
  read: { method: 'getRecord', collection: POSTS },
  threadgate: { method: 'putRecord', collection: 'app.bsky.feed.threadgate' },
  mastodon: { method: '/api/v1/statuses' },
};

/** How long after each step a timed kill may come: about as long as it is until the next. */
const KILL_WITHIN_MS = { start: 1000, sync: 600, upload: 40, write: 40 };

/** Longer than Mastodon remembers an idempotency key, and shorter than a draft stays fresh. */
const BACKUP_AGE_MS = 61 * MINUTE_MS;

/** Makes one fault happen to the bot, and tells whether it really did. */
export async function inflict(bot, fault, random) {
  try {
    if (fault.kind === 'volume lost') return await loseVolume(bot);
    if (fault.kind === 'backup restored') return await restoreBackup(bot);
    if (fault.step === 'start') return await killAfterStart(bot, random);
    return await (fault.step in CALLS ? spoilCall(bot, fault, random) : killWhileReading(bot, fault.step));
  } finally {
    bot.proxy.heal();
    bot.mastodonProxy?.heal();
  }
}

export async function deliverHung({ proxy, mastodonProxy }) {
  await proxy.deliverHung();
  await mastodonProxy?.deliverHung();
}

async function spoilCall(bot, { kind, step }, random) {
  const { method, collection } = CALLS[step];
  const proxy = step === 'mastodon' ? bot.mastodonProxy : bot.proxy;
  if (step === 'login') proxy.revokeTokens();
  if (step === 'refresh') proxy.expireTokens();
  if (step === 'read')
    proxy.fail('putRecord', { collection: POSTS, kind: random() < 0.5 ? 'drop-reply' : 'drop-request' });

  const status = [500, 502, 503, 504][Math.floor(random() * 4)];
  const delayMs = random() * (KILL_WITHIN_MS[step] ?? 0);
  const { before, ...spoilt } = {
    'request dropped': { kind: 'drop-request' },
    'reply dropped': { kind: 'drop-reply' },
    // Stopping the run ends its wait as its time limit would, only sooner.
    'hangs, lands late': { kind: 'hang', before: () => run.stop() },
    'cut, lands late': { kind: 'cut' },
    'rate limit': { kind: 'rate-limit' },
    '5xx before landing': { kind: 'server-error', status },
    '5xx after landing': { kind: 'server-error', status, landed: true },
    'token expired': { kind: 'expired-token', before: proxy.expireTokens },
    'tokens revoked': { kind: 'expired-token', before: proxy.revokeTokens },
    'SIGKILL before': { kind: 'drop-request', before: () => run.kill() },
    'SIGKILL after': { after: () => run.kill() },
    'SIGKILL, timed': { before: () => void sleep(delayMs).then(run.kill) },
  }[kind];
  let wasCalled = false;
  function strike() {
    wasCalled = true;
    return before?.();
  }
  proxy.fail(method, { ...spoilt, collection, before: strike });

  const isKill = kind.startsWith('SIGKILL');
  const run = isKill ? bot.spawn() : bot.start();
  const { outcome, reason } = await run.ended;
  if (outcome === 'crashed') throw new Error(`The run crashed: ${reason}`);
  return wasCalled && (!isKill || outcome === 'killed');
}

async function killAfterStart(bot, random) {
  const run = bot.spawn();
  await sleep(random() * KILL_WITHIN_MS.start);
  run.kill();
  return (await run.ended).outcome === 'killed';
}

/** Kills the run while it waits for a feed, the model, an article or a picture. */
async function killWhileReading(bot, step) {
  const kill = () => run.kill();
  const model = await listen(kill);
  const usualRoutes = bot.sites.map(({ routes }) => routes);
  for (const site of bot.sites) {
    const articles = site.articles.map(({ slug }) => `/${slug}`);
    const paths = { collect: ['/feed.xml'], select: [], fetch: articles, picture: ['/photo.jpg'] }[step];
    site.routes = { ...site.routes, ...Object.fromEntries(paths.map((path) => [path, kill])) };
  }
  const run = bot.spawn(step === 'select' ? { GEMINI_API_KEY: 'unanswered', GEMINI_BASE_URL: model.url } : {});
  const { outcome } = await run.ended;
  for (const [n, site] of bot.sites.entries()) site.routes = usualRoutes[n];
  await model.close();
  return outcome === 'killed';
}

/**
 * A new store learns only what Bluesky shows by then. So a request still on its way lands first, and Mastodon, whose
 * progress is known to the store alone, is first brought level.
 */
async function loseVolume(bot) {
  await deliverHung(bot);
  if (bot.mastodon || (await bot.rows('posts')).length === 0) await bot.start().ended;
  const before = await bot.rows('posts');
  await bot.loseVolume();
  return before.length > 0 && (await bot.rows('posts')).length === 0;
}

/** The backup holds whatever the faults before it left half done, and misses the run that finished it. */
async function restoreBackup(bot) {
  const progress = async () => JSON.stringify([await bot.rows('posts'), await bot.rows('deliveries')]);
  const restore = await bot.backUp();
  await bot.start().ended;
  const latest = await progress();
  restore();
  bot.skip(BACKUP_AGE_MS);
  return (await progress()) !== latest;
}
