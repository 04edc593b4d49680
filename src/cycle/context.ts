import { createHash, randomInt } from 'node:crypto';
import { type ArticleFetcher, createArticleFetcher } from '../article/fetcher.ts';
import { type Filters, loadFilters } from '../collect/filters.ts';
import type { FeedSource } from '../collect/source-list.ts';
import { loadSources } from '../collect/sources.ts';
import { SECRET_KEYS, type Settings } from '../config/schema.ts';
import { topicsFor } from '../editor/built-in/classify.ts';
import { createEditor } from '../editor/create.ts';
import type { Editor } from '../editor/editor.ts';
import { loadPrompts, type Prompts, promptWarning } from '../editor/prompts.ts';
import { createModelChain, type ModelChain } from '../llm/chain.ts';
import { DAY_MS } from '../runtime/clock.ts';
import { type Random, seededRandom } from '../runtime/random.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { type CycleLog, startCycleLog } from './cycle-log.ts';
import { modelOptionsFor, type Services } from './services.ts';

/** Google limits how many links it resolves, so each answer is kept for as long as its item can be fresh. */
const KEEP_RESOLVED_LINKS_MS = 3 * DAY_MS;

/** What every stage of one cycle works with. */
export interface Cycle extends Services {
  dryRun: boolean;
  cycleLog: CycleLog;
  sources: FeedSource[];
  filters: Filters;
  /** The whole cycle shares it, so that at most one browser starts. Close it when the cycle ends. */
  fetcher: ArticleFetcher;
  topics: string[];
  editor: Editor;
  chain: ModelChain | undefined;
  random: Random;
  /** Changes with the settings and prompts. What was decided under another hash is decided afresh. */
  settingsHash: string;
}

/** Reads the operator's files afresh, so that an edit takes effect at the next cycle. */
export async function prepareCycle(services: Services, dryRun: boolean): Promise<Cycle> {
  const { settings } = services;
  const sources = await loadSources(settings.feeds);
  const filters = await loadFilters(settings);
  const prompts = await loadPrompts(settings.promptsDir);
  const topics = topicsFor(settings, sources);
  const chain = createModelChain(await modelOptionsFor(services));
  const warning = await promptWarning(settings.promptsDir, chain !== undefined);
  if (warning) services.log.warn({}, warning);
  return {
    ...services,
    dryRun,
    cycleLog: startCycleLog(services.clock(), dryRun),
    sources,
    filters,
    fetcher: fetcherFor(services, filters),
    topics,
    editor: createEditor({ ...settings, chain, prompts, topics }),
    chain,
    random: seededRandom(settings.seed ?? randomInt(2 ** 32)),
    settingsHash: hashOf(settings, prompts, sources),
  };
}

function hashOf(settings: Settings, prompts: Prompts, sources: FeedSource[]): string {
  const secretsPresent = Object.fromEntries(SECRET_KEYS.map((key) => [key, key in settings]));
  const all = JSON.stringify([
    { ...settings, ...secretsPresent },
    prompts.fingerprint,
    sources.filter(({ onBeat }) => onBeat),
  ]);
  return createHash('sha256').update(all).digest('base64url').slice(0, 16);
}

function fetcherFor({ http, log, settings, store, clock }: Services, filters: Filters): ArticleFetcher {
  return createArticleFetcher({
    http,
    log,
    chromiumPath: settings.chromiumPath,
    refuse: (url) => filters.domainRejection(url)?.reason,
    resolveCache: {
      get: (key) => readNote(store, `resolved ${key}`, clock()),
      set: (key, url) => writeNote(store, `resolved ${key}`, url, clock() + KEEP_RESOLVED_LINKS_MS),
    },
  });
}
