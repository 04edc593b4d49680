import { Command } from 'commander';
import { VERSION } from '../runtime/package.ts';
import { declareCycleCommands } from './commands/cycle.ts';
import { declareEditorialCommands } from './commands/editorial.ts';
import { declareFeedCommands } from './commands/feeds.ts';
import { declareHistoryCommands } from './commands/history.ts';
import { declareSetUpCommands } from './commands/set-up.ts';
import { declareSourceCommands } from './commands/sources.ts';
import { declareSteeringCommands } from './commands/steering.ts';
import { EXIT_BAD_INPUT } from './exit-codes.ts';

/** Every command and flag of the command line. */
export function createProgram(): Command {
  const program = new Command('skydesk')
    .description('A news desk for a Bluesky account: reads feeds, picks the story worth posting, and posts it once.')
    .version(VERSION)
    .optionsGroup('Options for every command:')
    .option('--json', 'print only JSON on standard output')
    .option('-C, --dir <folder>', 'work in this folder, with its .env, skydesk.yaml and state')
    .option('--config <file>', 'read this file in place of skydesk.yaml')
    .option('--feeds <list>', 'feed URLs separated by commas, or an OPML or text file')
    .option('--state-dir <folder>', 'where the store and the login are kept')
    .option('--prompts-dir <folder>', 'prompt files that replace the shipped ones')
    .option('--set <key=value>', 'any other setting; may be repeated', (entry, earlier: string[] = []) => [
      ...earlier,
      entry,
    ])
    .helpCommand(false)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Add --help to see how to use this command.')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_BAD_INPUT))
    .addHelpText(
      'after',
      `
First steps:
  skydesk demo             see a whole cycle, with no key and no network
  skydesk init             set up an account by answering a few questions
  skydesk doctor           test the set-up
  skydesk run --dry-run    see what would be posted

Settings come from flags, then the environment and .env, then skydesk.yaml.
Exit codes: 0 done, 1 failed, 2 a setting, flag or file is wrong.`,
    );

  declareCycleCommands(program);
  declareSetUpCommands(program);
  declareSourceCommands(program);
  declareHistoryCommands(program);
  declareSteeringCommands(program);
  declareEditorialCommands(program);
  declareFeedCommands(program);
  return program;
}
