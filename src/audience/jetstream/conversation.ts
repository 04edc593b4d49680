import { COVERED_FOR_MS, coveredLinks, narrowConversation, openConversation } from '../../store/conversation.ts';
import type { Store } from '../../store/store.ts';

/** Brings the conversation feed into line with the links that are covered now, and gives those. */
export async function followCoverage(store: Store, before: Set<string> | undefined, now: number): Promise<Set<string>> {
  const covered = await coveredLinks(store, now - COVERED_FOR_MS);
  const added = [...covered].filter((key) => !before?.has(key));
  await openConversation(store, added);
  if (!before || before.size + added.length > covered.size) await narrowConversation(store, covered);
  return covered;
}
