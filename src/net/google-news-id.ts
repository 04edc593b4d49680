const ARTICLE_PATH = /^(?:\/__i\/rss\/rd|\/rss)?\/(?:articles|read)\/([\w-]{8,})(?:=|%3D){0,2}\/?$/;

/** An id is a protobuf message: field 1 holds 19, and field 4, tagged 0x22, holds the payload. */
const ID_PREFIX = [0x08, 0x13, 0x22];
const MAX_VARINT_BYTES = 3;

/** The id in a Google News article link. Links are told by their shape, so that mirrors of the service work too. */
export function googleNewsId(url: URL): string | undefined {
  const id = ARTICLE_PATH.exec(url.pathname)?.[1];
  if (id === undefined) return undefined;
  // Publishers have /articles/ paths too, so on any other host the id must have the form of Google's.
  return url.hostname === 'news.google.com' || payloadOf(id) !== undefined ? id : undefined;
}

/** The article's address, which ids from before mid-2024 carry. Newer ones hold a token that only Google can read. */
export function decodeGoogleNewsId(id: string): string | undefined {
  const payload = payloadOf(id);
  return payload !== undefined && /^https?:\/\//i.test(payload) ? payload : undefined;
}

function payloadOf(id: string): string | undefined {
  const bytes = Buffer.from(id, 'base64url');
  if (!ID_PREFIX.every((byte, place) => bytes[place] === byte)) return undefined;
  let length = 0;
  for (const [place, byte] of bytes.subarray(ID_PREFIX.length, ID_PREFIX.length + MAX_VARINT_BYTES).entries()) {
    length |= (byte & 0x7f) << (7 * place);
    if (byte & 0x80) continue;
    const start = ID_PREFIX.length + place + 1;
    return start + length <= bytes.length ? bytes.toString('utf8', start, start + length) : undefined;
  }
  return undefined;
}
