import type { Command } from 'commander';
import { lazily } from './action.ts';

export function declareCycleCommands(program: Command): void {
  program.commandsGroup('Run the bot:');

  program
    .command('run')
    .summary('run one cycle, then exit')
    .description(
      'Runs one cycle: collect, group, select, fetch, check, write, publish. Without a Bluesky login it is a dry run.',
    )
    .option('--dry-run', 'show the post without publishing it or counting it as posted')
    .action(lazily(async () => (await import('../run.ts')).run));

  program
    .command('start')
    .summary('run cycles on a schedule, and serve the desk')
    .description('Runs a cycle now and then on SKYDESK_SCHEDULE, and serves the desk, until SIGTERM or Ctrl-C.')
    .option('--dry-run', 'make every cycle a dry run')
    .action(lazily(async () => (await import('../start.ts')).start));

  program
    .command('desk')
    .summary("print the desk's login link")
    .description('Prints a link that logs in to the desk that `skydesk start` serves. The link holds the token.')
    .action(lazily(async () => (await import('../desk.ts')).desk));

  program
    .command('demo')
    .summary('run a cycle on fictional news, with no key and no network')
    .description('Serves fictional news on loopback and runs a real dry-run cycle on it, in a temporary store.')
    .option('--desk', 'run a simulated week of cycles, then serve the desk on them until Ctrl-C')
    .action(lazily(async () => (await import('../demo.ts')).demo));
}
