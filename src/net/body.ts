import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { codeOf } from '../runtime/errors.ts';
import { FetchError } from './fetch-error.ts';

export const ACCEPTED_ENCODINGS = 'gzip, deflate, br';
const MAX_ENCODINGS = 3;

/** Reads and decompresses a body. The limit holds for what was sent and for what that expands to. */
export async function readBody(
  stream: AsyncIterable<Buffer>,
  from: { url: URL; contentEncoding: string | undefined; maxBytes: number },
): Promise<Uint8Array> {
  const { url, maxBytes } = from;
  const encodings = from.contentEncoding?.toLowerCase().split(',') ?? [];
  if (encodings.length > MAX_ENCODINGS) {
    throw new FetchError(
      'bad-response',
      url.href,
      `${url.host} compressed its answer more than ${MAX_ENCODINGS} times`,
    );
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(url, maxBytes);
    chunks.push(chunk);
  }
  let body: Buffer = Buffer.concat(chunks);
  for (const encoding of size > 0 ? encodings.reverse() : []) {
    body = await decompress(body, encoding.trim(), maxBytes).catch((error) => {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge(url, maxBytes) : error;
    });
  }
  return body;
}

async function decompress(bytes: Buffer, encoding: string, maxOutputLength: number): Promise<Buffer> {
  // Like browsers, accept a stream that lacks its trailer.
  const options = { maxOutputLength, finishFlush: zlib.constants.Z_SYNC_FLUSH };
  if (encoding === 'br') return promisify(zlib.brotliDecompress)(bytes, { maxOutputLength });
  if (encoding.endsWith('gzip') && bytes[0] === 0x1f) return promisify(zlib.gunzip)(bytes, options);
  // "deflate" means a zlib stream, but some servers send the bare blocks.
  if (encoding === 'deflate')
    return promisify((bytes[0] ?? 0) % 16 === 8 ? zlib.inflate : zlib.inflateRaw)(bytes, options);
  // Misconfigured servers write "utf-8" or "none" here, or "gzip" over plain text.
  return bytes;
}

function tooLarge(url: URL, maxBytes: number): FetchError {
  const message = `${url.host} sent more than the limit of ${maxBytes.toLocaleString('en')} bytes`;
  return new FetchError('too-large', url.href, message);
}
