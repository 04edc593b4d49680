import type { Command } from 'commander';
import { lazily } from './action.ts';

export function declareSetUpCommands(program: Command): void {
  program.commandsGroup('Set it up:');

  program
    .command('init')
    .summary('write starter files')
    .description('Writes .env, skydesk.yaml, feeds.txt and a copy of the prompts. A file that exists is left alone.')
    .argument('[folder]', 'where to write them', '.')
    .option('--prompts-only', 'write only the prompts, to try an edit')
    .action(lazily(async () => (await import('../init.ts')).init));

  program
    .command('doctor')
    .summary('test the set-up, and say how to fix each failure')
    .description(
      'Tests the settings, prompts, store, feeds, models, logins and Chromium. Makes one small call to each model.',
    )
    .action(lazily(async () => (await import('../doctor.ts')).doctor));

  program
    .command('label-as-bot')
    .description("set the bot label on the account's profile, as Bluesky asks of automated accounts")
    .action(lazily(async () => (await import('../label-as-bot.ts')).labelProfile));

  program
    .command('copy-store')
    .summary('copy the SQLite store to PostgreSQL')
    .description(
      "Copies the state folder's SQLite store, whole, to the database at DATABASE_URL. The file is left as it is.",
    )
    .action(lazily(async () => (await import('../copy-store.ts')).copyToPostgres));

  const inspect = program.command('inspect').description('show what Skydesk reads from a feed, a list or an article');
  inspect
    .command('feed')
    .description("a feed's items, before any filter")
    .argument('<file-or-url...>')
    .action(lazily(async () => (await import('../inspect.ts')).inspectFeeds));
  inspect
    .command('sources')
    .description('the feeds in an OPML or text list')
    .argument('<file...>')
    .action(lazily(async () => (await import('../inspect.ts')).inspectSources));
  inspect
    .command('article')
    .description("a page's text, picture, language and access")
    .argument('<file-or-url...>')
    .action(lazily(async () => (await import('../inspect.ts')).inspectArticles));
}
