import type { Command } from 'commander';
import { lazily } from './action.ts';

export function declareSteeringCommands(program: Command): void {
  const drafts = program.command('drafts').description('list, edit, approve or reject the drafts that await approval');
  drafts
    .command('list', { isDefault: true })
    .description('the waiting drafts, oldest first')
    .action(lazily(async () => (await import('../drafts.ts')).listDrafts));
  drafts
    .command('edit')
    .description("replace a draft's text, hashtag included")
    .argument('<id>')
    .argument('<text>')
    .action(lazily(async () => (await import('../drafts.ts')).edit));
  drafts
    .command('approve')
    .description('post a draft now')
    .argument('<id>')
    .option('--text <text>', 'post this text instead, hashtag included')
    .action(lazily(async () => (await import('../drafts.ts')).approveDraft));
  drafts
    .command('reject')
    .description('discard a draft; its story is not drafted again')
    .argument('<id>')
    .action(lazily(async () => (await import('../drafts.ts')).rejectDraft));

  program
    .command('retract')
    .description('delete a published post; its story stays blocked')
    .argument('<link-or-id>')
    .action(lazily(async () => (await import('../retract.ts')).retractPost));

  program
    .command('pause')
    .description('post nothing until resumed')
    .action(lazily(async () => (await import('../pause.ts')).pause));
  program
    .command('resume')
    .description('post again after a pause')
    .action(lazily(async () => (await import('../pause.ts')).resume));
}
