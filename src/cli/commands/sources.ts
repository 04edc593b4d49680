import type { Command } from 'commander';
import { lazily } from './action.ts';

const NO_SHIPPED = 'if you have no list of your own yet, start it without the shipped feeds';

export function declareSourceCommands(program: Command): void {
  const sources = program.command('sources').description('list, add and remove the feeds that the bot reads');

  sources
    .command('list', { isDefault: true })
    .description('each source, its id and its health')
    .action(lazily(async () => (await import('../sources.ts')).list));
  sources
    .command('add')
    .summary("add a feed, a site's home page or a search phrase")
    .description(
      'Finds the feed, tests it, and writes it in your own list. For a source that is listed already, sets its topic and mark.',
    )
    .argument('<url>', 'a feed, a page that has one, or several words in quotes to search Google News for')
    .argument('[topic]', 'such as science')
    .option('--on-beat', "all that it carries is on the account's beat")
    .option('--no-on-beat', 'take that mark away')
    .option('--search', 'search Google News for it, even if it is one word or an address')
    .option('--no-test', 'add it as it is written, without asking the site')
    .option('--no-shipped', NO_SHIPPED)
    .action(lazily(async () => (await import('../sources.ts')).add));
  sources
    .command('remove')
    .description('take sources out of your list')
    .argument('<source...>', 'an id from `sources list`, an address, a site or a search phrase')
    .action(lazily(async () => (await import('../sources.ts')).remove));
  sources
    .command('import')
    .description('add the feeds of an OPML or text file to your list, untested')
    .argument('<file>')
    .argument('[topic]', 'for those that the file gives none')
    .option('--on-beat', "all that they carry is on the account's beat")
    .option('--no-shipped', NO_SHIPPED)
    .action(lazily(async () => (await import('../sources.ts')).importList));
  sources
    .command('update')
    .description('write the new addresses of feeds that have moved for good in your list')
    .action(lazily(async () => (await import('../sources.ts')).update));
}
