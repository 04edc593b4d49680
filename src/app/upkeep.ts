import { trackingMs } from '../cycle/collect.ts';
import type { Cycle } from '../cycle/context.ts';
import { type CycleLog, writtenPage } from '../cycle/cycle-log.ts';
import type { Services } from '../cycle/services.ts';
import { linkKey } from '../net/canonical.ts';
import { DAY_MS, HOUR_MS } from '../runtime/clock.ts';
import { saveStoryLinks } from '../store/conversation.ts';
import { pruneItems } from '../store/items.ts';
import { readNote, writeNote } from '../store/notes.ts';
import { prunePlacements } from '../store/placements.ts';
import { pruneRecords } from '../store/prune.ts';
import { trimVotes } from '../store/topic-votes.ts';
import { boundsAt, trimStream } from '../store/trim.ts';

const PRUNE_EVERY_MS = 6 * HOUR_MS;
/** An item that has left its feed is remembered this long, in case the feed brings it back with a new date. */
const KEEP_ITEMS_MS = 7 * DAY_MS;
/** Reading every page takes about 5 ms a megabyte, so a store larger than this is read only once a day. */
const ALWAYS_CHECKED_BYTES = 16_000_000;

/** A damaged store can answer wrongly without an error, and a wrong answer here is a repeated post. */
export async function checkStore(cycle: Cycle): Promise<void> {
  const { engine } = cycle.store;
  if ((await engine.sizeBytes()) <= ALWAYS_CHECKED_BYTES) await engine.checkIntegrity();
  else await atMostEvery(cycle, 'checked', DAY_MS, () => engine.checkIntegrity());
}

export function prune(cycle: Cycle): Promise<void> {
  const { store, settings, sources, clock } = cycle;
  return atMostEvery(cycle, 'pruned', PRUNE_EVERY_MS, async () => {
    const now = clock();
    const before = now - Math.max(KEEP_ITEMS_MS, Math.ceil(settings.maxAgeHours * HOUR_MS));
    await pruneItems(store, { before, feedUrls: sources.map(({ url }) => url) });
    await prunePlacements(store, now - trackingMs(settings));
    await pruneRecords(store, now, now - Math.round(settings.keepReportsDays * DAY_MS));
    await trimVotes(store, now);
    await trimStream(store, boundsAt(now, settings));
  });
}

async function atMostEvery(
  { store, clock }: Cycle,
  note: 'checked' | 'pruned',
  everyMs: number,
  work: () => Promise<void>,
): Promise<void> {
  if (await readNote(store, note, clock())) return;
  await work();
  await writeNote(store, note, true, clock() + everyMs);
}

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
