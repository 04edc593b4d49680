import { plainLine } from '../text/plain.ts';

/** Offsets into the file's text. */
export type Span = [from: number, to: number];

/** A feed or a folder. It has what it inherits from the folders around it too. */
interface Outline {
  line: number;
  /** Undefined for a folder. */
  address: string | undefined;
  title: string | undefined;
  topic: string | undefined;
  onBeat: boolean;
  discovered: boolean;
  tag: Span;
  endTag?: Span;
}

const BOUNDARY = /(?=<\/?outline[\s>/])/i;
const COMMENT = /<!--[\s\S]*?(?:-->|$)/g;
/** Folders that readers make by themselves, which say nothing of the subject. */
export const UNTITLED_FOLDER = /^(?:all|(?:my |rss )?feeds|subscriptions|uncategori[sz]ed|unsorted|imported|root)$/i;

/** The feeds of an OPML file. */
export function readOutlines(opml: string): (Outline & { address: string })[] {
  return allOutlines(opml).filter((outline): outline is Outline & { address: string } => outline.address !== undefined);
}

/**
 * Exports are seldom well-formed: descriptions hold raw quotes, ampersands and HTML, at which an XML parser loses the
 * attributes that follow. So the file is cut at each outline, and each piece searched.
 */
export function allOutlines(opml: string): Outline[] {
  const outlines: Outline[] = [];
  const open: { outline: Outline; topic: string | undefined }[] = [];
  let [line, offset] = [1, 0];
  for (const piece of withoutComments(opml).split(BOUNDARY)) {
    if (/^<\/outline/i.test(piece)) {
      const closed = open.pop();
      if (closed) closed.outline.endTag = [offset, offset + piece.indexOf('>') + 1];
    } else if (/^<outline/i.test(piece)) {
      const tag = piece.replace(/(?:<\/body>\s*)?<\/opml>\s*$|<\/body>\s*$/i, '').trimEnd();
      const address = attribute(tag, addressAttribute(tag));
      const title = attribute(tag, 'title') ?? attribute(tag, 'text');
      const folder = open.at(-1);
      const category = attribute(tag, 'category')
        ?.split(/[,/]/)
        .find((name) => name.trim());
      const topic = address || !title || UNTITLED_FOLDER.test(title) ? folder?.topic : title;
      const outline: Outline = {
        line,
        address,
        title,
        topic: address ? (topic ?? category) : topic,
        onBeat: mark(tag, 'onBeat') ?? folder?.outline.onBeat ?? false,
        discovered: mark(tag, 'discovered') ?? folder?.outline.discovered ?? false,
        tag: [offset, offset + tag.length],
      };
      outlines.push(outline);
      if (!tag.endsWith('/>')) open.push({ outline, topic });
    }
    line += piece.split('\n').length - 1;
    offset += piece.length;
  }
  return outlines;
}

/** Spaces stand in for them, so that lines and offsets stay as they were. */
export function withoutComments(opml: string): string {
  return opml.replace(COMMENT, (comment) => (comment.endsWith('-->') ? comment.replace(/[^\n]/g, ' ') : comment));
}

export function addressAttribute(tag: string): 'xmlUrl' | 'url' {
  return !attribute(tag, 'xmlUrl') && /^(rss|atom)$/i.test(attribute(tag, 'type') ?? '') ? 'url' : 'xmlUrl';
}

function mark(tag: string, name: string): boolean | undefined {
  const value = attribute(tag, name);
  return value === undefined ? undefined : /^(?:true|yes|1)$/i.test(value);
}

function attribute(tag: string, name: string): string | undefined {
  const span = valueSpan(tag, name);
  return (span && plainLine(tag.slice(...span))) || undefined;
}

/** A value ends at the first quote that another attribute or the tag's end follows. */
export function valueSpan(tag: string, name: string): Span | undefined {
  const start = new RegExp(`[\\s"']${name}\\s*=\\s*(["']?)`, 'i').exec(tag);
  if (!start) return undefined;
  const from = start.index + start[0].length;
  const length = tag.slice(from).search(start[1] ? new RegExp(`${start[1]}\\s*(?:[\\w:-]+\\s*=|/?>|$)`) : /\s|\/?>/);
  return length < 0 ? undefined : [from, from + length];
}
