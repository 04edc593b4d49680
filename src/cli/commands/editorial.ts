import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { SUITE_NAMES } from '../../eval/trial.ts';
import { lazily } from './action.ts';

export function declareEditorialCommands(program: Command): void {
  program.commandsGroup('Measure and tune the editing:');

  program
    .command('backtest')
    .summary('show what these settings would have posted over past days')
    .description(
      'Runs the selection over the stored items, or a file of past days, with a simulated clock. Prints the timeline and what was missed, and scores them if the file has labels. Fetches and posts nothing. Exits with 1 if a model left a cycle unanswered.',
    )
    .argument('[file]', 'items as JSON Lines, gzipped or not; the stored items by default')
    .option('--days <n>', 'only the last n days; 4 of the stored items by default, or all of a file', positiveNumber)
    .option('--every <minutes>', 'the time between cycles', positiveNumber, 60)
    .option('--no-model', 'use the built-in editor')
    .option('--no-cache', 'neither use nor keep replies in the state folder')
    .option('--against <key=value>', 'compare with this setting changed; may be repeated', repeated)
    .option('--against-prompts <folder>', 'compare the current prompts with these')
    .action(lazily(async () => (await import('../backtest.ts')).backtest));

  program
    .command('eval')
    .summary('score the editing on labelled cases, or compare two prompt folders or models')
    .description(
      'Runs the production code on labelled cases, and prints precision, recall, F1 and cost for each stage, with 95% intervals. Exits with 1 if a model left a case unanswered.',
    )
    .addArgument(new Argument('[suite]', 'all four by default').choices(SUITE_NAMES))
    .argument('[file]', 'cases as JSON Lines; the shipped set by default')
    .option('--cases <folder>', 'read <suite>.jsonl from this folder, such as one that `label` fills')
    .addOption(new Option('--no-model', 'score only the local stages').conflicts(['againstPrompts', 'againstModels']))
    .option('--no-cache', 'neither use nor keep replies in the state folder')
    .option('--against-prompts <folder>', 'compare the current prompts with these')
    .option('--against-models <list>', 'compare the current models with these, or with built-in')
    .action(lazily(async () => (await import('../eval.ts')).evaluate));

  program
    .command('label')
    .summary('turn past decisions into cases, with single keys')
    .description(
      'Shows the decisions of stored cycles, newest first, and adds each answer to a case file. Nothing is asked twice. Pages are fetched again, since reports do not keep them.',
    )
    .addArgument(new Argument('[suite]', 'all four by default').choices(SUITE_NAMES))
    .option('--cases <folder>', 'where the case files are kept', 'cases')
    .action(lazily(async () => (await import('../label.ts')).label));

  program
    .command('replay')
    .summary("repeat a stored cycle's decisions with the current prompts, posting nothing")
    .description(
      "Puts a stored cycle's questions to the editor again and shows what changes. Use --prompts-dir for other prompts. Posts nothing and changes no history.",
    )
    .argument('[cycle]', "a cycle's id; by default the latest that chose among stories")
    .option('--no-cache', 'neither use nor keep replies in the state folder')
    .action(lazily(async () => (await import('../replay.ts')).replay));
}

function positiveNumber(value: string): number {
  if (Number(value) > 0 && Number.isFinite(Number(value))) return Number(value);
  throw new InvalidArgumentError('Expected a number above 0.');
}

function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
