import type { CycleLog } from '../../cycle/cycle-log.ts';
import type { Tracking } from '../../cycle/track.ts';
import { linkKey } from '../../net/canonical.ts';
import type { Item } from '../../store/items.ts';

/** A development that was never posted, as it stood when it was rated highest. */
export interface PassedOver {
  title: string;
  url: string;
  outlets: number;
  /** When it was first reported. */
  at: number;
}

const LISTED = 10;

/** Without labels, the best guide to what was missed is what the weights rated highest and no cycle posted. */
export function createPassedOver(): {
  note(cycleLog: CycleLog, tracking: Tracking, posted: Item | undefined): void;
  best(): PassedOver[];
} {
  const untold = new Map<string, PassedOver & { score: number }>();
  const told = new Set<string | undefined>();

  return {
    note({ selection, shortlist, skipped }, { news }, posted) {
      const developmentOf = (url: string) => news.developments.get(linkKey(url));
      for (const { url, postId } of skipped) if (postId) told.add(developmentOf(url)?.id);
      if (posted) told.add(news.developments.get(posted.key)?.id);
      for (const { id, title, outlets, rating } of selection?.question.candidates ?? []) {
        const [url = ''] = shortlist[id] ?? [];
        const development = developmentOf(url);
        if (rating.objection === 'told') told.add(development?.id);
        if (!development || rating.score <= (untold.get(development.id)?.score ?? 0)) continue;
        untold.set(development.id, { title, url, outlets, at: development.reports[0]?.at ?? 0, score: rating.score });
      }
    },

    best() {
      return [...untold]
        .filter(([id]) => !told.has(id))
        .sort(([, one], [, other]) => other.score - one.score)
        .slice(0, LISTED)
        .map(([, { score: _, ...development }]) => development);
    },
  };
}
