import { shippedList } from '../text/file.ts';

/** A short value under such a name can be a story's number or a sitting of parliament, so the value must look random. */
const SESSION_PARAMETER = /^(?:[\w.-]*sess[\w.-]*=(?=[^&]*\d)(?=[^&]*[a-z])[\w.%-]{16,}|(?:s|sid)=[\da-f]{32})$/;
/** Java and ASP.NET servers put the session in the path for a visitor without cookies. */
const SESSION_IN_PATH = /;jsessionid=[^/;]*|\/\((?:[A-Z]\([\w-]+\))+\)(?=\/)/gi;

let lists: { whole: Set<string>; beginnings: string[] } | undefined;

/** Whether one `name=value` piece of a query only tracks the reader or names their session. */
export function isTracking(piece: string): boolean {
  lists ??= readLists();
  // Feeds that escape their links twice leave "&amp;" between the pieces.
  const lowered = piece.toLowerCase().replace(/^amp;/, '');
  const [name = ''] = lowered.split('=', 1);
  return (
    SESSION_PARAMETER.test(lowered) ||
    lists.whole.has(name) ||
    lists.whole.has(lowered) ||
    lists.beginnings.some((start) => lowered.startsWith(start))
  );
}

export function withoutSession(path: string): string {
  return path.replace(SESSION_IN_PATH, '');
}

function readLists() {
  const entries = shippedList('tracking-parameters.txt').map((entry) => entry.toLowerCase());
  return {
    whole: new Set(entries),
    beginnings: entries.filter((entry) => entry.endsWith('*')).map((entry) => entry.slice(0, -1)),
  };
}
