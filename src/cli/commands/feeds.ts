import type { Command } from 'commander';
import { lazily } from './action.ts';

export function declareFeedCommands(program: Command): void {
  program.commandsGroup('Offer custom feeds:');
  const feeds = program.command('feeds').description('the feeds that followers can pin in Bluesky');

  feeds
    .command('list', { isDefault: true })
    .description('each feed, and whether it is published')
    .action(lazily(async () => (await import('../feeds.ts')).list));
  feeds
    .command('publish')
    .description("write the feeds' records to the account, or bring them up to date")
    .argument('[names...]', 'all by default')
    .option('--static', 'for a static host, which cannot take "show more" and "show less"')
    .option('--replace', 'take over feeds of the same names that another service has')
    .action(lazily(async () => (await import('../feeds.ts')).publish));
  feeds
    .command('unpublish')
    .description("delete the feeds' records from the account")
    .argument('[names...]', "all of this service's by default")
    .action(lazily(async () => (await import('../feeds.ts')).unpublish));
  feeds
    .command('export')
    .description('write one feed as files for a static host')
    .argument('<folder>')
    .option('--feed <name>', 'which feed', 'latest')
    .action(lazily(async () => (await import('../feeds.ts')).exportTo));
}
