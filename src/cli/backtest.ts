import { withServices } from '../app/services.ts';
import { loadSources } from '../collect/sources.ts';
import type { Configuration } from '../config/load.ts';
import type { Services } from '../cycle/services.ts';
import { promptWarning, requirePrompts } from '../editor/prompts.ts';
import { pastOf, type Span, storedPast } from '../eval/backtest/past.ts';
import { scoreTimeline } from '../eval/backtest/score.ts';
import { type Past, simulate } from '../eval/backtest/simulate.ts';
import { usableModels } from '../eval/contender.ts';
import { type PastItem, readDays } from '../eval/days.ts';
import { cachingModelOptions } from '../eval/reply-cache.ts';
import { spendingOf } from '../eval/scorecard.ts';
import { InputError } from '../runtime/errors.ts';
import { type Backtest, describeBacktest, describeComparison } from './backtest-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';

interface BacktestOptions {
  days?: number;
  every: number;
  model: boolean;
  cache: boolean;
  against?: string[];
  againstPrompts?: string;
}

/** Of the store's items. A file is run whole. */
const USUAL_DAYS = 4;

export async function backtest(call: Invocation, file: string | undefined, options: BacktestOptions): Promise<number> {
  const { log, ...current } = await call.configure();
  const { against = [], againstPrompts } = options;
  const changes = [...against, ...(againstPrompts === undefined ? [] : [`promptsDir=${againstPrompts}`])];
  const other = changes.length > 0 ? await call.configureWith(changes) : undefined;
  const modelsOf = ({ settings }: Configuration) => (options.model ? usableModels(settings.models, settings) : []);
  if (other && againstPrompts !== undefined && modelsOf(other).length === 0) {
    throw new InputError('Only a model reads prompts, so there is nothing to compare without one. Set GEMINI_API_KEY.');
  }
  if (againstPrompts !== undefined) await requirePrompts(againstPrompts);
  const warning = options.model && (await promptWarning(current.settings.promptsDir, modelsOf(current).length > 0));
  if (warning) log.warn({}, warning);
  const labelled = file === undefined ? undefined : await readDays(file);

  /** The operator's store is opened only for its items, or for the models' budget. */
  function run(configuration: Configuration): Promise<Backtest> {
    const names = modelsOf(configuration);
    const span = { days: options.days, everyMinutes: options.every };
    const items = labelled?.map(({ item }) => item);
    log.info({ stage: 'backtest' }, `Going through the days with ${names.join(', ') || 'the built-in editor'}`);
    if (items && names.length === 0) return backtestOf(configuration, pastOf(items, span), labelled);
    return withServices(configuration, { log }, async (services) => {
      const past = items ? pastOf(items, span) : await pastInStore(services, span);
      const models = names.length > 0 ? await cachingModelOptions(services, options.cache) : undefined;
      return backtestOf(configuration, past, labelled, models && { ...models, models: names });
    });
  }

  const first = await run(current);
  const second = other && (await run(other));
  const { timeZone } = current.settings;
  call.print({ ...first, against: second && { changes, ...second } }, () =>
    second ? describeComparison(first, second, changes, timeZone) : describeBacktest(first, timeZone),
  );
  return first.fellBack || second?.fellBack ? EXIT_FAILED : EXIT_DONE;
}

/** Only the feeds that the settings still list take part. */
export async function pastInStore({ store, settings }: Services, span: Span): Promise<Past> {
  const past = await storedPast(store, { ...span, days: span.days ?? USUAL_DAYS }, settings.historyDays);
  const configured = new Set((await loadSources(settings.feeds)).map(({ url }) => url));
  return { ...past, items: past.items.filter(({ feedUrl }) => configured.has(feedUrl)) };
}

async function backtestOf(
  configuration: Configuration,
  past: Past,
  labelled: PastItem[] = [],
  models?: Parameters<typeof simulate>[2],
): Promise<Backtest> {
  const simulation = await simulate(configuration, past, models);
  const { editor, posts, passedOver, calls, failures } = simulation;
  const score = scoreTimeline(simulation, labelled, past.times);
  return {
    editor,
    from: past.times[0] ?? 0,
    to: past.times.at(-1) ?? 0,
    cycles: past.times.length,
    posts: posts.map(({ item: { title, url, publisher }, ...post }, at) => ({
      ...post,
      title,
      url,
      publisher,
      marks: score?.marks[at],
    })),
    missed: score?.missed ?? passedOver,
    figures: score?.figures,
    usage: spendingOf(calls),
    fellBack: failures[0] === undefined ? undefined : { cycles: failures.length, reason: failures[0] },
  };
}
