import { shippedList } from '../text/file.ts';

let lists: { whole: Set<string>; beginnings: string[] } | undefined;

/** Whether one `name=value` piece of a query only tracks the reader. */
export function isTracking(piece: string): boolean {
  lists ??= readLists();
  // Feeds that escape their links twice leave "&amp;" between the pieces.
  const lowered = piece.toLowerCase().replace(/^amp;/, '');
  const [name = ''] = lowered.split('=', 1);
  return (
    lists.whole.has(name) || lists.whole.has(lowered) || lists.beginnings.some((start) => lowered.startsWith(start))
  );
}

function readLists() {
  const entries = shippedList('tracking-parameters.txt').map((entry) => entry.toLowerCase());
  return {
    whole: new Set(entries),
    beginnings: entries.filter((entry) => entry.endsWith('*')).map((entry) => entry.slice(0, -1)),
  };
}
