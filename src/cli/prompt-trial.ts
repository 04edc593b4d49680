import { copyFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { composeText } from '../compose/post-text.ts';
import type { Configuration } from '../config/load.ts';
import { type CycleLog, readCycleLog } from '../cycle/cycle-log.ts';
import type { Services } from '../cycle/services.ts';
import type { TrialPost, TrialRequest, TrialResult } from '../desk/jobs.ts';
import { TRIAL_LIMITS, WRITING_PROMPTS } from '../desk/prompts/trials.ts';
import { loadPrompts, PROMPT_NAMES, promptPaths } from '../editor/prompts.ts';
import { simulate } from '../eval/backtest/simulate.ts';
import { createContender, usableModels } from '../eval/contender.ts';
import { cachingModelOptions } from '../eval/reply-cache.ts';
import { spendingOf } from '../eval/scorecard.ts';
import type { ModelCall } from '../llm/call.ts';
import type { ChainOptions } from '../llm/options.ts';
import { InputError } from '../runtime/errors.ts';
import { listRuns } from '../store/runs.ts';
import { pastInStore } from './backtest.ts';

/** How far back to look for cycles that wrote a post. Most of a quiet night's do not. */
const RUNS_SEARCHED = 500;

/** Goes over the same past with one set of prompts. */
type Side = (configuration: Configuration) => Promise<{ posts: TrialPost[]; calls: ModelCall[]; failures: string[] }>;

/** What the saved prompts and an edit of one of them each make of the recent past. No file of the operator's changes. */
export async function tryPrompt(services: Services, { name, text }: TrialRequest): Promise<TrialResult> {
  const { settings, env, redact } = services;
  const models = withCallLimit({
    ...(await cachingModelOptions(services, true)),
    models: usableModels(settings.models, settings),
  });
  const run = await (WRITING_PROMPTS.includes(name) ? rewriting : backtesting)(services, models);
  const promptsDir = await mkdtemp(join(tmpdir(), 'skydesk-trial-'));
  try {
    const pathOf = await promptPaths(settings.promptsDir);
    for (const each of PROMPT_NAMES) {
      const copy = join(promptsDir, `${each}.md`);
      await (each === name ? writeFile(copy, text) : copyFile(pathOf(each), copy));
    }
    const saved = await run({ settings, env, redact });
    const edited = await run({ settings: { ...settings, promptsDir }, env, redact });
    const { calls, costUsd } = spendingOf([...saved.calls, ...edited.calls]);
    const [fellBack] = [...saved.failures, ...edited.failures];
    const wasUsed = edited.calls.some(({ task }) => task === (name === 'same-story' ? 'compare' : name));
    return { saved: saved.posts, edited: edited.posts, wasUsed, usage: { calls, costUsd }, fellBack };
  } finally {
    await rm(promptsDir, { recursive: true, force: true });
  }
}

/** Counts real requests, since a reply from the cache costs nothing. */
function withCallLimit(options: ChainOptions): ChainOptions {
  const limit = new AbortController();
  let calls = 0;
  return {
    ...options,
    signal: AbortSignal.any([limit.signal, ...(options.signal ? [options.signal] : [])]),
    async fetch(input, init) {
      calls += 1;
      if (calls > TRIAL_LIMITS.modelCalls) {
        const advice = 'The replies so far are kept, so trying again goes on from there.';
        limit.abort(new InputError(`It reached its limit of ${TRIAL_LIMITS.modelCalls} model calls. ${advice}`));
      }
      limit.signal.throwIfAborted();
      return options.fetch(input, init);
    },
  };
}

async function backtesting(services: Services, models: ChainOptions): Promise<Side> {
  const past = await pastInStore(services, {
    days: TRIAL_LIMITS.hours / 24,
    everyMinutes: TRIAL_LIMITS.everyHours * 60,
  });
  return async (configuration) => {
    const { posts, calls, failures } = await simulate(configuration, past, models);
    const chosen = posts.map(({ at, item: { title, url }, reason }) => ({ at, title, url, words: reason }));
    return { posts: chosen, calls, failures };
  };
}

async function rewriting({ store }: Services, models: ChainOptions): Promise<Side> {
  const cycleLogs: (CycleLog & Required<Pick<CycleLog, 'writing'>>)[] = [];
  for (const { id, editor } of await listRuns(store, { limit: RUNS_SEARCHED })) {
    if (cycleLogs.length === TRIAL_LIMITS.postsRewritten) break;
    const cycleLog = editor === null ? undefined : await readCycleLog(store, id);
    // Dry runs write the same story again and again.
    const isNew = !cycleLogs.some(
      ({ writing }) => writing.question.article.title === cycleLog?.writing?.question.article.title,
    );
    if (cycleLog?.writing && isNew) cycleLogs.push({ ...cycleLog, writing: cycleLog.writing });
  }
  if (cycleLogs.length === 0) throw new InputError('No cycle has written a post yet, so there is none to write again.');

  return async ({ settings }) => {
    const contender = createContender({
      settings,
      prompts: await loadPrompts(settings.promptsDir),
      topics: [],
      models,
    });
    const side: Awaited<ReturnType<Side>> = { posts: [], calls: [], failures: [] };
    for (const { startedAt, post, writing } of cycleLogs) {
      const { editor, chain } = contender.sit();
      const { title, publisher } = writing.question.article;
      const { value: copy } = await editor.write(writing.question);
      const { text } = composeText({ ...copy, headline: title, outlet: publisher }, settings);
      side.posts.push({ at: startedAt, title, url: post?.url ?? null, words: text });
      side.calls.push(...(chain?.calls ?? []));
      side.failures.push(...(chain?.failure ? [chain.failure] : []));
    }
    return side;
  };
}
