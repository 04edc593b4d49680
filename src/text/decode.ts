import { isUtf8 } from 'node:buffer';
import { decodeAs, guessEncoding } from './legacy-encoding.ts';

export interface DecodingHints {
  contentType?: string;
  markup?: 'xml' | 'html';
}

/** The standard asks for 1,024 bytes, but real pages put their meta element after long scripts and comments. */
const DECLARATION_WINDOW_BYTES = 16_384;
const WIDE_SAMPLE_BYTES = 1024;
/** Markup and settings are largely ASCII, and in UTF-16 each such character has a zero byte on the same side. */
const MIN_WIDE_ZERO_SHARE = 0.2;
const ESCAPE = 0x1b;

const BYTE_ORDER_MARKS: [encoding: string, mark: number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
];

/**
 * Decodes by byte-order mark, then header, then declaration, then detection. A label that the bytes plainly
 * contradict is passed over: text in another encoding is almost never valid UTF-8 by chance.
 */
export function decodeText(bytes: Uint8Array, hints: DecodingHints = {}): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const { encoding, markBytes } = encodingOf(buffer, hints);
  return decodeAs(buffer.subarray(markBytes), encoding).replace(/^\uFEFF+/, '');
}

/** The encoding that `decodeText` reads the bytes in, and the length of their byte-order mark. */
export function encodingOf(buffer: Buffer, hints: DecodingHints = {}): { encoding: string; markBytes: number } {
  const [marked, mark = []] = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => buffer[at] === byte)) ?? [];
  const markBytes = mark.length;
  const wide = marked ?? unmarkedUtf16(buffer);
  if (wide && wide !== 'utf-8') return { encoding: wide, markBytes };
  if (isUtf8(buffer)) return { encoding: isIso2022(buffer) ? 'iso-2022-jp' : 'utf-8', markBytes };
  const labels = [marked, charsetIn(hints.contentType), declaredCharset(buffer, hints.markup)].filter(
    (label) => label !== undefined,
  );
  return { encoding: guessEncoding(buffer.subarray(markBytes), labels), markBytes };
}

function unmarkedUtf16(buffer: Buffer): string | undefined {
  const sample = buffer.subarray(0, WIDE_SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  const even = sample.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const odd = sample.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (Math.abs(even - odd) < (sample.length / 2) * MIN_WIDE_ZERO_SHARE) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** ISO-2022-JP uses seven bits, so it passes for UTF-8. Its shift into Japanese gives it away. */
function isIso2022(buffer: Buffer): boolean {
  return buffer.includes(ESCAPE) && buffer.includes('\x1b$B') && buffer.every((byte) => byte < 0x80);
}

function charsetIn(text: string | undefined): string | undefined {
  return text?.match(/charset\s{0,9}=\s{0,9}["']?([\w.:-]+)/i)?.[1];
}

function declaredCharset(buffer: Buffer, markup: DecodingHints['markup']): string | undefined {
  if (!markup) return undefined;
  const head = buffer.toString('latin1', 0, DECLARATION_WINDOW_BYTES).replace(/<!--[\s\S]*?(?:-->|$)/g, '');
  const prolog = head.match(/<\?xml[^<>]{0,100}encoding\s*=\s*["']?([\w.:-]+)/i)?.[1];
  if (markup === 'xml') return prolog;
  return (head.match(/<meta\s[^<>]*>/gi) ?? []).map(charsetIn).find(Boolean) ?? prolog;
}
