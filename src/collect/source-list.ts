import { webUrl } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import { decodeText } from '../text/decode.ts';
import { listLines, readFileBytes } from '../text/file.ts';
import { clip } from '../text/length.ts';
import { type Outline, readOutlines } from './opml.ts';

export interface FeedSource {
  url: string;
  title: string | null;
  topic: string | null;
  /** Set when the operator says that all the feed carries is on the account's beat. */
  onBeat?: boolean;
}

const MAX_LIST_BYTES = 10_000_000;
const MAX_QUOTED_GRAPHEMES = 80;
const ON_BEAT_MARK = /(?<=^|[\s,;])[[(]?(?:--)?on[-_ ]?beat[\])]?(?=$|[\s,;])/i;

/** The feeds in an OPML file, or in a text file of one `URL [topic] [on-beat]` a line. */
export async function readSourceList(path: string): Promise<FeedSource[]> {
  const text = decodeText(await readFileBytes(path, MAX_LIST_BYTES), { markup: 'xml' }).replace(/\r\n?/g, '\n');
  const isMarkup = /^\s*<(?!https?:)/i.test(text);
  if (isMarkup && !/<(opml|outline)[\s>]/i.test(text)) {
    throw new InputError(`${path} is markup, but not an OPML list. If it is a feed, give its web address instead.`);
  }
  const sources = (isMarkup ? readOutlines(text) : listLines(text).map(readLine)).map(
    ({ line, address, title, topic, onBeat }) => {
      const url = feedAddress(address);
      if (url) return { url, title: title ?? null, topic: topicName(topic), ...(onBeat && { onBeat }) };
      throw new InputError(
        `${path}, line ${line}: "${clip(address, MAX_QUOTED_GRAPHEMES)}" is not a feed's address. ` +
          'Write it as https://example.com/feed.xml, or remove it.',
      );
    },
  );
  if (sources.length === 0)
    throw new InputError(`${path} lists no feeds. Add one, such as https://example.com/feed.xml.`);
  return distinctSources(sources);
}

/** Spreadsheets and mail programs add quotes, brackets and separators of their own. */
function readLine({ line, value }: { line: number; value: string }): Outline {
  const [address = '', ...words] = value.replace(/["<>]/g, ' ').trim().split(/\s+/);
  const labels = words.join(' ').replace(/^#.*/, '');
  return {
    line,
    address: address.replace(/[,;]$/, ''),
    title: undefined,
    topic: labels.replace(ON_BEAT_MARK, '').replace(/^[\s,;]+|[\s,;]+$/g, ''),
    onBeat: ON_BEAT_MARK.test(labels),
  };
}

/** Accepts what browsers and other readers hand out too: feed://, and an address with no scheme. */
export function feedAddress(written: string): string | undefined {
  const address = written
    .trim()
    .replace(/^feed:(?=https?:)/i, '')
    .replace(/^feed:\/\//i, 'http://')
    .replace(/^(?=www\.|[\w-]+(?:\.[\w-]+){1,9}\/)/i, 'https://');
  return /^https?:\/\//i.test(address) ? webUrl(address)?.href : undefined;
}

export function topicName(written: string | undefined): string | null {
  return written?.trim().normalize().toLowerCase() || null;
}

/** A feed listed twice keeps its first place, and the first title and topic that it was given. One mark is enough. */
export function distinctSources(sources: FeedSource[]): FeedSource[] {
  const byUrl = new Map<string, FeedSource>();
  for (const { url, title, topic, ...marks } of sources) {
    const first = byUrl.get(url);
    byUrl.set(url, { ...first, url, title: first?.title ?? title, topic: first?.topic ?? topic, ...marks });
  }
  return [...byUrl.values()];
}
