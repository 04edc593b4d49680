import pLimit from 'p-limit';
import { httpClientFor, mastodonFor, withServices } from '../app/services.ts';
import { checkBrowser } from '../article/browser.ts';
import { findChromium, INSTALL_CHROMIUM } from '../article/chromium.ts';
import type { FeedItem } from '../collect/feed.ts';
import { loadFilters } from '../collect/filters.ts';
import { describeAddress, pollSource } from '../collect/poll.ts';
import { loadSources } from '../collect/sources.ts';
import { scheduleWarning } from '../config/formats.ts';
import type { Configuration } from '../config/load.ts';
import type { Settings } from '../config/schema.ts';
import { isPaused } from '../cycle/publish/pace.ts';
import { modelOptionsFor, type Services } from '../cycle/services.ts';
import { loadPrompts, promptWarning } from '../editor/prompts.ts';
import { usableModels } from '../eval/contender.ts';
import { createModelChain } from '../llm/chain.ts';
import { checkModels } from '../llm/check.ts';
import { budgetRefusal } from '../llm/gate.ts';
import type { HttpClient } from '../net/client.ts';
import { isLabelledAsBot } from '../publish/bluesky/profile.ts';
import { messageOf } from '../runtime/errors.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import { silentLog } from '../runtime/log.ts';
import { sumOf } from '../runtime/sum.ts';
import { feedAddresses } from '../store/feeds.ts';
import { STORE_FORMAT } from '../store/migrate.ts';
import { checkArticles } from './doctor-articles.ts';

const FEEDS_AT_ONCE = 12;

export interface Finding {
  check: string;
  /** A warning is something that the bot can run without. */
  status: 'ok' | 'warning' | 'failed';
  detail: string;
  /** Left out when the detail already says what to do. */
  fix?: string;
}

type Result = Omit<Finding, 'check'>;

export function failed(check: string, error: unknown, fix?: string): Finding {
  return { check, status: 'failed', detail: messageOf(error), fix };
}

async function attempt(check: string, test: () => Promise<Result[]>): Promise<Finding[]> {
  try {
    return (await test()).map((result) => ({ check, ...result }));
  } catch (error) {
    return [failed(check, error)];
  }
}

function ok(detail: string): Result[] {
  return [{ status: 'ok', detail }];
}

function warning(detail: string | undefined): Result[] {
  return detail ? [{ status: 'warning', detail }] : [];
}

/** The checks that work without a store. */
export async function* fileChecks(configuration: Configuration): AsyncGenerator<Finding[]> {
  const { settings } = configuration;
  yield attempt('schedule', async () => warning(scheduleWarning(settings.schedule)));
  yield attempt('prompts', () => checkPrompts(settings));
  yield attempt('filters', () => loadFilters(settings).then(() => ok('all lists read')));
  const http = httpClientFor(configuration);
  try {
    const listed: FeedItem[][] = [];
    yield attempt('feeds', () => checkFeeds(configuration, http, listed));
    yield attempt('articles', async () => {
      // A list that cannot be read has been reported above.
      const filters = await loadFilters(settings).catch(() => undefined);
      const result = filters && (await checkArticles(listed, { settings, http, filters }));
      return result ? [result] : [];
    });
  } finally {
    await http.close();
  }
  yield attempt('chromium', () => checkChromium(settings.chromiumPath));
}

export async function* serviceChecks(services: Services): AsyncGenerator<Finding[]> {
  const { engine } = services.store;
  yield attempt('store', () => engine.checkIntegrity().then(() => ok(`${engine.location}, format ${STORE_FORMAT}`)));
  yield attempt('models', () => checkEachModel(services));
  yield attempt('bluesky', () => checkBluesky(services));
  yield attempt('mastodon', () => checkMastodon(services));
  yield attempt('pause', () => checkPause(services));
}

async function checkPrompts(settings: Settings): Promise<Result[]> {
  await loadPrompts(settings.promptsDir);
  const unused = await promptWarning(settings.promptsDir, usableModels(settings.models, settings).length > 0);
  return unused ? warning(unused) : ok(settings.promptsDir ?? 'the shipped ones');
}

/** Adds each feed's items to `listed`. */
async function checkFeeds(configuration: Configuration, http: HttpClient, listed: FeedItem[][]): Promise<Result[]> {
  const sources = await loadSources(configuration.settings.feeds);
  // A store that will not open is reported by its own check.
  const addresses = await withServices(configuration, { log: silentLog }, ({ store }) => feedAddresses(store)).catch(
    () => undefined,
  );
  const polls = await pLimit(FEEDS_AT_ONCE).map(sources, async (source) => ({
    name: shownAddress(source.url),
    ...(await pollSource(source, { address: addresses?.get(source.url) }, { http, clock: Date.now })),
  }));
  listed.push(...polls.map((poll) => (poll.status === 'read' ? poll.items : [])));
  const problems = polls.flatMap((poll) => ('error' in poll ? [`${poll.name}: ${poll.error}`] : []));
  const elsewhere = polls.flatMap((poll) =>
    'address' in poll && poll.address ? [{ name: poll.name, ...poll.address }] : [],
  );
  const detail = [
    `${sources.length - problems.length} of ${sources.length} read, ${sumOf(listed, ({ length }) => length)} items`,
    ...problems,
    ...elsewhere.map((address) => `${address.name} ${describeAddress(address)}`),
  ].join('\n');
  if (problems.length === 0 && !elsewhere.some(({ cause }) => cause === 'moved')) return ok(detail);
  if (problems.length < sources.length)
    return [{ status: 'warning', detail, fix: 'Correct or remove these in SKYDESK_FEEDS.' }];
  return [{ status: 'failed', detail, fix: 'Check SKYDESK_FEEDS, the network, and HTTPS_PROXY if you need one.' }];
}

async function checkChromium(setting: string | undefined): Promise<Result[]> {
  const path = await findChromium(setting);
  if (path) return ok(`${await checkBrowser(path)} at ${path}`);
  if (setting)
    return [
      { status: 'failed', detail: `${setting} is not a program`, fix: 'Correct or unset SKYDESK_CHROMIUM_PATH.' },
    ];
  const detail = 'not found, so pages that need scripts are skipped';
  return [{ status: 'warning', detail, fix: `To read them too, ${INSTALL_CHROMIUM}.` }];
}

async function checkEachModel(services: Services): Promise<Result[]> {
  const options = await modelOptionsFor(services);
  if (!createModelChain(options)) {
    const fix = 'Set GEMINI_API_KEY to a key from https://aistudio.google.com/apikey.';
    return [{ status: 'warning', detail: 'no key, so the built-in editor chooses and writes', fix }];
  }
  const checks = await checkModels(options);
  const trouble = checks.some((check) => check.ok) ? 'warning' : 'failed';
  const spent = await budgetRefusal(checks[0]?.model ?? '', options);
  const fix = 'Wait until midnight, or raise SKYDESK_DAILY_CALLS or SKYDESK_DAILY_USD.';
  const budget: Result[] = spent ? [{ status: 'warning', detail: `cycles call no model, because ${spent}`, fix }] : [];
  const models = checks.map(
    ({ model, ok: isOk, detail, fix }): Result => ({
      status: isOk ? 'ok' : trouble,
      detail: `${model}: ${detail}`,
      fix,
    }),
  );
  return [...models, ...budget];
}

async function checkBluesky({ account }: Services): Promise<Result[]> {
  if (!account) {
    return [
      {
        status: 'warning',
        detail: 'no login, so every run is a dry run',
        fix: 'Set BLUESKY_HANDLE and BLUESKY_APP_PASSWORD.',
      },
    ];
  }
  // Reading the profile needs no login, so it would pass with tokens that have been revoked.
  const { data } = await (await account.agent()).com.atproto.server.getSession();
  const detail = `logged in as ${data.handle}`;
  if (await isLabelledAsBot(account)) return ok(detail);
  return [
    { status: 'warning', detail: `${detail}, which is not labelled as a bot`, fix: 'Run `skydesk label-as-bot`.' },
  ];
}

async function checkMastodon({ settings, http, account }: Services): Promise<Result[]> {
  const mastodon = mastodonFor(settings, http);
  if (!mastodon) return [];
  const detail = `logged in as ${(await mastodon.check()).account}`;
  if (account) return ok(detail);
  return [
    { status: 'warning', detail: `${detail}, but it only gets what Bluesky gets`, fix: 'Set the Bluesky login too.' },
  ];
}

async function checkPause({ store, clock }: Services): Promise<Result[]> {
  if (!(await isPaused(store, clock()))) return [];
  return [{ status: 'warning', detail: 'the bot is paused', fix: 'Run `skydesk resume`.' }];
}
