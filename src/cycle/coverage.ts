import { linkKey } from '../net/canonical.ts';
import { saveStoryLinks } from '../store/conversation.ts';
import type { CycleReport } from './report.ts';
import type { Services } from './services.ts';

/** Notes which other outlets' links tell a posted story, so that people sharing those join the `conversation` feed. */
export async function rememberCoverage({ store, settings, clock }: Services, report: CycleReport): Promise<void> {
  if (!settings.jetstreamUrl || report.dryRun) return;
  const { post, writing, pages, shortlist, skipped } = report;
  const written = (writing && shortlist[pages.at(-1)?.candidateId ?? '']) ?? [];
  const links = [...written.map((url) => ({ url, postId: post?.id })), ...skipped];
  const rows = links.flatMap(({ url, postId }) => (postId ? [{ key: linkKey(url), postId }] : []));
  await saveStoryLinks(store, rows, clock());
}
