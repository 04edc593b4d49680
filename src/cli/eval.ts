import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { withServices } from '../app/services.ts';
import { type Settings, settingsSchema } from '../config/schema.ts';
import { topicsFor } from '../editor/built-in/classify.ts';
import { BUILT_IN } from '../editor/editor.ts';
import { loadPrompts, promptWarning, requirePrompts } from '../editor/prompts.ts';
import { type Contender, createContender, usableModels } from '../eval/contender.ts';
import { contrast } from '../eval/contrast.ts';
import { cachingModelOptions } from '../eval/reply-cache.ts';
import { type CaseSet, readCaseSet, runCases } from '../eval/run.ts';
import { scorecardOf } from '../eval/scorecard.ts';
import { SUITE_NAMES, type SuiteName } from '../eval/trial.ts';
import type { ChainOptions } from '../llm/options.ts';
import { InputError } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import { shippedPath } from '../runtime/package.ts';
import { describeContrast, describeEvaluation, type Evaluation } from './eval-view.ts';
import { EXIT_DONE, EXIT_FAILED } from './exit-codes.ts';
import type { Invocation } from './invocation.ts';

interface EvalOptions {
  model: boolean;
  cache: boolean;
  cases?: string;
  againstPrompts?: string;
  againstModels?: string;
}

/** One side of a comparison, before any model is at hand. */
interface Side {
  promptsDir: string | undefined;
  models: string[];
}

export async function evaluate(
  call: Invocation,
  suite: SuiteName | undefined,
  file: string | undefined,
  options: EvalOptions,
): Promise<number> {
  const { log, ...configuration } = await call.configure();
  const { settings } = configuration;
  const sets = await readSets(suite, file, options.cases);
  const current = {
    promptsDir: settings.promptsDir,
    models: options.model ? usableModels(settings.models, settings) : [],
  };
  const against = otherSide(current, settings, options);
  for (const { promptsDir, models } of against ? [current, against] : [current]) {
    await requirePrompts(promptsDir);
    const warning = options.model && (await promptWarning(promptsDir, models.length > 0));
    if (warning) log.warn({}, warning);
  }

  async function scoreAll(modelOptions?: ChainOptions): Promise<number> {
    const first = await enter(current, settings, modelOptions);
    const second = against && (await enter(against, settings, modelOptions));
    let fellBack = 0;
    for (const [index, set] of sets.entries()) {
      if (index > 0 && !call.json) process.stdout.write('\n');
      fellBack += await score(call, set, log, first, second);
    }
    return fellBack > 0 ? EXIT_FAILED : EXIT_DONE;
  }

  const hasModels = current.models.length + (against?.models.length ?? 0) > 0;
  if (!hasModels || sets.every((set) => set.suite === 'paywall')) return scoreAll();
  return withServices(configuration, { log }, async (services) =>
    scoreAll(await cachingModelOptions(services, options.cache)),
  );
}

/** Every file is read before the first call is paid for. */
async function readSets(suite: SuiteName | undefined, file: string | undefined, folder: string | undefined) {
  if (file !== undefined && folder !== undefined) throw new InputError('Give a file or --cases, not both.');
  const fileOf = (name: SuiteName) => file ?? join(folder ?? shippedPath('data/eval'), `${name}.jsonl`);
  const suites = suite ? [suite] : SUITE_NAMES.filter((name) => existsSync(fileOf(name)));
  if (suites.length === 0) {
    throw new InputError(`${folder} has none of ${SUITE_NAMES.map((name) => `${name}.jsonl`).join(', ')}.`);
  }
  const sets: CaseSet[] = [];
  for (const name of suites) sets.push(await readCaseSet(name, fileOf(name)));
  return sets;
}

function otherSide(current: Side, settings: Settings, options: EvalOptions): Side | undefined {
  const { againstPrompts, againstModels } = options;
  if (againstPrompts === undefined && againstModels === undefined) return undefined;
  const models = againstModels === undefined ? current.models : namedModels(againstModels, settings);
  if (current.models.length + models.length === 0) {
    throw new InputError('There is nothing to compare without a model. Set GEMINI_API_KEY.');
  }
  return { promptsDir: againstPrompts ?? current.promptsDir, models };
}

function namedModels(list: string, settings: Settings): string[] {
  if (list === BUILT_IN) return [];
  const names = settingsSchema.shape.models.safeParse(list).data ?? [];
  if (names.length === 0) throw new InputError(`--against-models takes names separated by commas, or ${BUILT_IN}.`);
  const usable = usableModels(names, settings);
  const unusable = names.find((name) => !usable.includes(name));
  if (!unusable) return usable;
  throw new InputError(
    `--against-models names ${unusable}, whose service is not set up. Gemini needs GEMINI_API_KEY, and an openai: model needs SKYDESK_OPENAI_BASE_URL.`,
  );
}

type Entrant = Contender & { prompts: string };

async function enter({ promptsDir, models }: Side, settings: Settings, options?: ChainOptions): Promise<Entrant> {
  const contender = createContender({
    settings,
    prompts: await loadPrompts(promptsDir),
    topics: topicsFor(settings, []),
    models: options && { ...options, models },
  });
  return { ...contender, prompts: promptsDir ?? 'shipped' };
}

/** Prints one set's figures, and tells how many cases fell back. */
async function score(call: Invocation, set: CaseSet, log: Log, first: Entrant, second?: Entrant): Promise<number> {
  async function run(entrant: Entrant) {
    const results = await runCases(set, entrant, log);
    const { suite, file } = set;
    const editor = suite === 'paywall' ? BUILT_IN : entrant.name;
    const evaluation: Evaluation = { suite, file, editor, prompts: entrant.prompts, ...scorecardOf(results) };
    return { results, evaluation };
  }

  const { results, evaluation } = await run(first);
  if (!second || set.suite === 'paywall') {
    call.print(evaluation, () => describeEvaluation(evaluation));
    return evaluation.fellBack;
  }
  const other = await run(second);
  const comparison = contrast(results, other.results);
  call.print({ ...evaluation, against: other.evaluation, comparison }, () =>
    describeContrast(evaluation, other.evaluation, comparison),
  );
  return comparison.leftOut;
}
