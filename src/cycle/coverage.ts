import { linkKey } from '../net/canonical.ts';
import { saveStoryLinks } from '../store/conversation.ts';
import { type CycleLog, writtenPage } from './cycle-log.ts';
import type { Services } from './services.ts';

/** Notes which other outlets' links tell a posted story, so that people sharing those join the `conversation` feed. */
export async function rememberCoverage({ store, settings, clock }: Services, cycleLog: CycleLog): Promise<void> {
  if (!settings.jetstreamUrl || cycleLog.dryRun) return;
  const { post, shortlist, skipped } = cycleLog;
  const page = writtenPage(cycleLog);
  const written = (page && shortlist[page.candidateId]) ?? [];
  const links = [...written.map((url) => ({ url, postId: post?.id })), ...skipped];
  const rows = links.flatMap(({ url, postId }) => (postId ? [{ key: linkKey(url), postId }] : []));
  await saveStoryLinks(store, rows, clock());
}
