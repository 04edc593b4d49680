import type { Command } from 'commander';
import { lazily, positiveInteger } from './action.ts';

export function declareHistoryCommands(program: Command): void {
  program.commandsGroup('See and steer what it does:');
  const history = program.command('history').description('posts, cycles, and why a link was not posted');

  history
    .command('list', { isDefault: true })
    .description('the latest posts')
    .option('--limit <count>', 'how many', positiveInteger, 20)
    .option('--search <words>', 'only posts with all of these words')
    .action(lazily(async () => (await import('../history.ts')).list));
  history
    .command('cycles')
    .description('the latest cycles')
    .option('--limit <count>', 'how many', positiveInteger, 20)
    .action(lazily(async () => (await import('../cycles.ts')).listCycles));
  history
    .command('show')
    .description('one cycle: its funnel, and why each story was chosen or dropped')
    .argument('[cycle]', "a cycle's id; the latest by default")
    .option('--calls', 'with every prompt and reply')
    .action(lazily(async () => (await import('../cycles.ts')).showCycle));
  history
    .command('why')
    .description('why a link was or was not posted')
    .argument('<link>')
    .action(lazily(async () => (await import('../cycles.ts')).why));
  history
    .command('export')
    .description('every post, as JSON Lines')
    .argument('[file]', 'a new file; standard output by default')
    .action(lazily(async () => (await import('../history.ts')).exportPosts));
  history
    .command('import')
    .description('count the posts of an export, or a plain list of URLs, as posted')
    .argument('<file>')
    .action(lazily(async () => (await import('../history.ts')).importPosts));
  history
    .command('forget')
    .description("let a post's story be posted again; the post itself stays on the account")
    .argument('<link-or-id>')
    .action(lazily(async () => (await import('../history.ts')).forget));
}
