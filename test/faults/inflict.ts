import { setTimeout as sleep } from 'node:timers/promises';
import { MINUTE_MS } from '../../src/runtime/clock.ts';
import { listen } from '../support/listen.ts';
import { FINE, STRIKE } from '../support/news.ts';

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

const REFUSALS = {
  'HTTP 403': { status: 403, body: '<h1>Request blocked</h1>' },
  'HTTP 406': { status: 406, body: '<h1>Not acceptable</h1>' },
  'invalid record': { status: 400, body: { error: 'InvalidRequest', message: 'Invalid app.bsky.feed.post record' } },
};

/** Makes one fault happen to the bot, and tells whether it really did. */
export async function inflict(bot, fault, random) {
  try {
    if (fault.kind === 'volume lost') return await loseVolume(bot);
    if (fault.kind === 'backup restored') return await restoreBackup(bot);
    if (fault.kind === 'post always refused') return await refuseOnePost(bot, REFUSALS[fault.step]);
    if (fault.kind === 'paused') return await pauseInMidCycle(bot, fault, random);
    if (fault.kind === 'account moved') return await moveAccount(bot, fault, random);
    if (fault.step === 'start') return await killAfterStart(bot, random);
    return await (fault.step in CALLS ? spoilCall(bot, fault, random) : killWhileReading(bot, fault.step));
  } finally {
    bot.proxy.heal();
    bot.mastodonProxy?.heal();
    if (bot.refused) bot.proxy.fail('putRecord', bot.refused.fault);
  }
}

export async function deliverHung({ proxy, mastodonProxy }) {
  await proxy.deliverHung();
  await mastodonProxy?.deliverHung();
}

/** Runs the bot with one of its calls spoilt or, if `meanwhile` is given, held up while that happens. */
async function spoilCall(bot, { kind, step }, random, meanwhile = undefined) {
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
  }[kind] ?? { before: meanwhile };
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

/** The refused post is a story of its own, which gets into the outbox ahead of one that must still go out. */
async function refuseOnePost(bot, answer) {
  if (bot.refused) return false;
  const [link] = bot.offer([FINE]);
  bot.refused = { link, fault: { kind: 'answer', ...answer, collection: POSTS, holding: link, times: Infinity } };
  bot.proxy.fail('putRecord', bot.refused.fault);
  for (let runs = 0; runs < 2 && refusedWrites(bot) === 0; runs++) await bot.start().ended;
  if ((await bot.account.posts()).length >= bot.stories.length) bot.stories.push(bot.offer([STRIKE]));
  return refusedWrites(bot) > 0;
}

/** How often the bot has sent the post that is always refused. */
export function refusedWrites({ proxy, refused }) {
  return proxy.calls.filter((call) => refused && isPostWrite(call) && JSON.stringify(call.input).includes(refused.link))
    .length;
}

/** Once the pause is set, no post may be sent to either network, by that run or the next. */
async function pauseInMidCycle(bot, fault, random) {
  const writes = () => [...bot.proxy.calls, ...(bot.mastodonProxy?.calls ?? [])].filter(isPostWrite).length;
  let writesAtPause = 0;
  const hasFired = await spoilCall(bot, fault, random, async () => {
    await bot.setPaused(true);
    writesAtPause = writes();
  });
  if (!hasFired) return false;
  await bot.start().ended;
  if (writes() > writesAtPause) bot.problems.push('A post was sent while the bot was paused.');
  await bot.setPaused(false);
  return true;
}

function isPostWrite({ method, collection }) {
  return (method === 'putRecord' && collection === POSTS) || method === CALLS.mastodon.method;
}

/** From then on the old host knows no such repository, so a bot that does not follow loses its story. */
async function moveAccount(bot, fault, random) {
  if (fault.step !== 'idle') return spoilCall(bot, fault, random, bot.proxy.moveToNewHost);
  await bot.proxy.moveToNewHost();
  return true;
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
  if (bot.mastodon || (await bot.rows('posts')).length === 0) await bot.inProcess().ended;
  const before = await bot.rows('posts');
  await bot.loseVolume();
  return before.length > 0 && (await bot.rows('posts')).length === 0;
}

/** The backup holds whatever the faults before it left half done, and misses the run that finished it. */
async function restoreBackup(bot) {
  const progress = async () => JSON.stringify([await bot.rows('posts'), await bot.rows('deliveries')]);
  const restore = await bot.backUp();
  await bot.inProcess().ended;
  const latest = await progress();
  restore();
  bot.skip(BACKUP_AGE_MS);
  return (await progress()) !== latest;
}
