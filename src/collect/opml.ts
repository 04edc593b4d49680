import { plainLine } from '../text/plain.ts';

export interface Outline {
  line: number;
  address: string;
  title: string | undefined;
  topic: string | undefined;
  onBeat: boolean;
}

const BOUNDARY = /(?=<\/?outline[\s>/])/i;
const COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
/** Folders that readers make by themselves, which say nothing of the subject. */
const UNTITLED_FOLDER = /^(?:all|(?:my |rss )?feeds|subscriptions|uncategori[sz]ed|unsorted|imported|root)$/i;

/**
 * The feeds of an OPML file. Exports are seldom well-formed: descriptions hold raw quotes, ampersands and HTML, at
 * which an XML parser loses the attributes that follow. So the file is cut at each outline, and each piece searched.
 */
export function readOutlines(opml: string): Outline[] {
  const outlines: Outline[] = [];
  const folders: Pick<Outline, 'topic' | 'onBeat'>[] = [];
  let line = 1;
  for (const piece of withoutComments(opml).split(BOUNDARY)) {
    if (/^<\/outline/i.test(piece)) folders.pop();
    else if (/^<outline/i.test(piece)) {
      const address =
        attribute(piece, 'xmlUrl') ??
        (/^(rss|atom)$/i.test(attribute(piece, 'type') ?? '') ? attribute(piece, 'url') : undefined);
      const title = attribute(piece, 'title') ?? attribute(piece, 'text');
      const folder = folders.at(-1);
      const mark = attribute(piece, 'on-?Beat');
      const onBeat = mark === undefined ? (folder?.onBeat ?? false) : /^(?:true|yes|1)$/i.test(mark);
      const category = attribute(piece, 'category')
        ?.split(/[,/]/)
        .find((name) => name.trim());
      if (address) outlines.push({ line, address, title, topic: folder?.topic ?? category, onBeat });
      const topic = address || !title || UNTITLED_FOLDER.test(title) ? folder?.topic : title;
      if (!isSelfClosed(piece)) folders.push({ topic, onBeat });
    }
    line += piece.split('\n').length - 1;
  }
  return outlines;
}

function withoutComments(opml: string): string {
  return opml.replace(COMMENT, (comment) => (comment.endsWith('-->') ? comment.replace(/[^\n]+/g, '') : comment));
}

function isSelfClosed(piece: string): boolean {
  return piece.trimEnd().endsWith('/>');
}

/** A value ends at the first quote that another attribute or the tag's end follows. */
function attribute(piece: string, name: string): string | undefined {
  const start = new RegExp(`[\\s"']${name}\\s*=\\s*(["']?)`, 'i').exec(piece);
  if (!start) return undefined;
  const rest = piece.slice(start.index + start[0].length);
  const end = rest.search(start[1] ? new RegExp(`${start[1]}\\s*(?:[\\w:-]+\\s*=|/?>|$)`) : /\s|\/?>/);
  return plainLine(end < 0 ? '' : rest.slice(0, end)) || undefined;
}
