import { type Command, InvalidArgumentError } from 'commander';
import { lazily } from './action.ts';

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Without this check, `init --on-beat leipzig` would take the folder's name for the flag's value. */
function sourceNumbers(value: string): string {
  if (/^(?:yes|no|all|none|[\d, ]+)$/i.test(value)) return value;
  throw new InvalidArgumentError('Give numbers such as 1,3, or nothing. Name the folder before this flag.');
}

export function declareSetUpCommands(program: Command): void {
  program.commandsGroup('Set it up:');

  program
    .command('init')
    .summary('set up an account, by questions or from starter files')
    .description(
      'Writes .env, skydesk.yaml, feeds.txt and a copy of the prompts, and keeps any that exist. On a terminal it then ' +
        'asks about the account, tests and saves each answer, and shows a draft. Each question has a flag.',
    )
    .argument('[folder]', 'where to write them', '.')
    .option('--beat <sentence>', 'what the account is about')
    .option('--language <name>', 'the language of its posts, such as en or German')
    .option('--source <source>', 'a home page, a feed, a list of feeds or a search phrase; may be repeated', repeated)
    .option(
      '--on-beat [numbers]',
      'all that the sources carry is on the beat; or only these sources, such as 1,3',
      sourceNumbers,
    )
    .option('--time-zone <zone>', 'such as Europe/Berlin')
    .option('--handle <handle>', 'the Bluesky account')
    .option('--app-password <password>', 'its app password. BLUESKY_APP_PASSWORD keeps it out of the shell history')
    .option('--gemini-key <key>', 'a Gemini API key')
    .option('--no-questions', 'ask nothing, even on a terminal')
    .option('--no-draft', 'do not end with a dry run')
    .option('--prompts-only', 'write only a copy of the prompts in use, to try an edit')
    .action(lazily(async () => (await import('../init/init.ts')).init));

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
