import { isIP } from 'node:net';
import { parse as parseHost } from 'tldts';
import { webUrl } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import { decodeText } from '../text/decode.ts';
import { listLines, readFileBytes } from '../text/file.ts';
import { clip } from '../text/length.ts';
import { readOutlines } from './opml.ts';

export interface FeedSource {
  url: string;
  title: string | null;
  topic: string | null;
  /** Set when the operator says that all the feed carries is on the account's beat. */
  onBeat?: boolean;
  /** Set when a page or a redirect gave the address, and not the operator. It may not lead to a private address. */
  discovered?: boolean;
}

export type Labels = Pick<FeedSource, 'topic' | 'onBeat' | 'discovered'>;

export const MAX_LIST_BYTES = 10_000_000;
const MAX_QUOTED_GRAPHEMES = 80;
const ON_BEAT_MARK = /(?<=^|[\s,;])[[(]?(?:--)?on[-_ ]?beat[\])]?(?=$|[\s,;])/gi;
const DISCOVERED_MARK = /(?<=^|[\s,;])discovered(?=$|[\s,;])/gi;
/** An optional login, a host and an optional port, and then the rest of an address or nothing. */
const WITHOUT_SCHEME =
  /^(?:\/\/)?(?:[^\s/:@]+:[^\s/@]+@(?=[^/]+\/))?([\p{L}\p{N}_-]+(?:\.[\p{L}\p{N}_-]+){0,9})(:\d+)?([/?]|$)/u;
const RESERVED_DOMAIN = /\.(?:example|test|local|localhost|internal|lan)$/i;
/** These are top-level domains too, but `feeds.md` is far likelier to be a file. */
const FILE_ENDING = /\.(?:md|zip|data)$/i;

/** The feeds in an OPML file, or in a text file of one `URL [topic] [on-beat] [discovered]` a line. */
export async function readSourceList(path: string): Promise<FeedSource[]> {
  return parseSourceList(await readFileBytes(path, MAX_LIST_BYTES), path);
}

/** The same for a list that is at hand, such as an upload. `name` is for messages. */
export function parseSourceList(bytes: Uint8Array, name: string): FeedSource[] {
  const sources = listedIn(listText(bytes), name);
  if (sources.length === 0) throw noFeedsIn(name);
  return distinctSources(sources);
}

export function noFeedsIn(name: string): InputError {
  return new InputError(`${name} lists no feeds. Add one, such as https://example.com/feed.xml.`);
}

export function listText(bytes: Uint8Array): string {
  return decodeText(bytes, { markup: 'xml' }).replace(/\r{1,2}\n|\r/g, '\n');
}

export function isMarkup(text: string): boolean {
  return /^\s*<(?!https?:)/i.test(text);
}

/** Each entry of a list's text, in order, with the line that it stands on. There may be none, and repeats. */
export function listedIn(text: string, name: string): (FeedSource & { line: number })[] {
  if (isMarkup(text) && !/<(opml|outline)[\s>]/i.test(text)) {
    throw new InputError(`${name} is markup, but not an OPML list. If it is a feed, give its web address instead.`);
  }
  const entries = isMarkup(text) ? readOutlines(text) : listLines(text).map(readLine);
  return entries.map((entry) => {
    const { line, address, title } = entry;
    const url = feedAddress(address);
    if (url) return { line, url, title: title ?? null, topic: topicName(entry.topic), ...marksOf(entry) };
    throw new InputError(
      `${name}, line ${line}: "${clip(shownAddress(address), MAX_QUOTED_GRAPHEMES)}" is not a feed's address. ` +
        'Write it as https://example.com/feed.xml, or remove it.',
    );
  });
}

/** Spreadsheets and mail programs add quotes, brackets and separators of their own. */
function readLine({
  line,
  value,
}: {
  line: number;
  value: string;
}): Labels & { line: number; address: string; title: null } {
  const [address = '', ...words] = value.replace(/["<>]/g, ' ').trim().split(/\s+/);
  return {
    line,
    address: address.replace(/[,;]$/, ''),
    title: null,
    ...readLabels(words.join(' ').replace(/^#.*/, '')),
  };
}

/** What follows an address in a text list. */
export function readLabels(written: string): Labels {
  const topic = written.replace(ON_BEAT_MARK, '').replace(DISCOVERED_MARK, '').replace(/\s+/g, ' ');
  return {
    topic: topicName(topic.replace(/^[ ,;]+|(?<![ ,;])[ ,;]+$/g, '')),
    ...marksOf({ onBeat: written.search(ON_BEAT_MARK) >= 0, discovered: written.search(DISCOVERED_MARK) >= 0 }),
  };
}

/** A source as a line of a text list. */
export function sourceLine({ url, topic, onBeat, discovered }: FeedSource): string {
  return [url, topic, onBeat && 'on-beat', discovered && 'discovered'].filter(Boolean).join(' ');
}

/** Only the marks that are set, so that spreading them takes none away. */
export function marksOf({ onBeat, discovered }: Omit<Labels, 'topic'>): Omit<Labels, 'topic'> {
  return { ...(onBeat && { onBeat }), ...(discovered && { discovered }) };
}

/** Accepts what browsers and other readers hand out too: feed://, and an address with no scheme. */
export function feedAddress(written: string): string | undefined {
  const address = written
    .trim()
    .replace(/^feed:(?=https?:)/i, '')
    .replace(/^feed:\/\//i, 'http://');
  if (/^https?:\/\//i.test(address)) return webUrl(address)?.href;
  const scheme = missingScheme(address);
  return scheme && webUrl(`${scheme}://${address.replace(/^\/\//, '')}`)?.href;
}

/** The scheme that a browser would add. Undefined for what is no address, such as the file name `feeds.txt`. */
function missingScheme(address: string): 'http' | 'https' | undefined {
  const [, host = '', port = '', rest] = WITHOUT_SCHEME.exec(address) ?? [];
  if (/^localhost$/i.test(host) || isIP(host)) return port.endsWith('443') ? 'https' : 'http';
  if (!host.includes('.')) return port && rest ? 'http' : undefined;
  if (rest || port || /^www\./i.test(host) || RESERVED_DOMAIN.test(host)) return 'https';
  return parseHost(host).isIcann && !FILE_ENDING.test(host) ? 'https' : undefined;
}

export function topicName(written: string | null | undefined): string | null {
  return written?.trim().normalize().toLowerCase() || null;
}

/** A feed listed twice keeps its first place, and the first title and topic that it was given. One mark is enough. */
export function distinctSources(sources: FeedSource[]): FeedSource[] {
  const byUrl = new Map<string, FeedSource>();
  for (const source of sources) {
    const { url, title, topic } = source;
    const first = byUrl.get(url);
    byUrl.set(url, { ...first, url, title: first?.title ?? title, topic: first?.topic ?? topic, ...marksOf(source) });
  }
  return [...byUrl.values()];
}
