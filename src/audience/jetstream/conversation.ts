import { DAY_MS } from '../../runtime/clock.ts';
import { coveredLinks, narrowConversation, openConversation } from '../../store/conversation.ts';
import type { Store } from '../../store/store.ts';

/** For this long after the bot posts a link, other people's posts of it are conversation. */
const COVERED_FOR_MS = 14 * DAY_MS;

/** Brings the conversation feed into line with the links that are covered now, and gives those. */
export async function followCoverage(store: Store, before: Set<string> | undefined, now: number): Promise<Set<string>> {
  const covered = await coveredLinks(store, now - COVERED_FOR_MS);
  const added = [...covered].filter((key) => !before?.has(key));
  await openConversation(store, added);
  if (!before || before.size + added.length > covered.size) await narrowConversation(store, covered);
  return covered;
}
