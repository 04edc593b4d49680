import type { Command } from 'commander';
import { lazily } from './action.ts';

export function declareSteeringCommands(program: Command): void {
  const drafts = program
    .command('drafts')
    .description('list, edit, approve, reject or restore the drafts that await approval');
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
  drafts
    .command('restore')
    .description('undo a rejection; `skydesk history` lists rejected drafts too')
    .argument('<id>')
    .action(lazily(async () => (await import('../drafts.ts')).restoreRejected));

  program
    .command('post')
    .summary('post a link now')
    .description(
      'Posts a link now, whatever the beat, the pace, approval or a pause. It is read and checked as in a cycle: a wall is refused, and so is a repeat unless forced.',
    )
    .argument('<url>')
    .option('--text <text>', "your own words in the place of the editor's and the template's; fixed tags are added")
    .option('--dry-run', 'show the post without publishing it')
    .option('--no-quote', 'post it by itself, even if it is taken for an update to an earlier post')
    .option('--force', 'post it even if it is a repeat, old, paid for or no article')
    .action(lazily(async () => (await import('../post.ts')).post));
  program
    .command('correct')
    .description('reply to a published post with a correction')
    .argument('<link-or-id>')
    .argument('<text>')
    .action(lazily(async () => (await import('../amend.ts')).correct));
  program
    .command('replace')
    .description('post the same card with new text, then delete the original and so its likes and replies')
    .argument('<link-or-id>')
    .argument('<text>', 'the whole text, hashtags included')
    .action(lazily(async () => (await import('../amend.ts')).replace));
  program
    .command('retract')
    .description('delete a published post and its corrections; its story stays blocked')
    .argument('<link-or-id>')
    .action(lazily(async () => (await import('../amend.ts')).retractPost));

  program
    .command('pause')
    .description('post nothing until resumed')
    .action(lazily(async () => (await import('../pause.ts')).pause));
  program
    .command('resume')
    .description('post again after a pause')
    .action(lazily(async () => (await import('../pause.ts')).resume));
}
