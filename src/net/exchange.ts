import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { codeOf } from '../runtime/errors.ts';
import { VERSION } from '../runtime/package.ts';
import { send } from './connection.ts';
import type { CookieJar } from './cookies.ts';
import { FetchError, toFetchError } from './fetch-error.ts';
import type { Guard } from './guard.ts';
import { type Hop, isRedirect } from './redirects.ts';

/** The name that a robots.txt can address. */
export const ROBOT_NAME = 'Skydesk';

/** By custom, a plus sign marks the address at which a site's owner can reach whoever runs a robot. */
export function userAgentFor(contact: string | undefined): string {
  return `${ROBOT_NAME}/${VERSION} (news bot for Bluesky${contact ? `; +${contact}` : ''})`;
}

export interface HttpResponse {
  /** After redirects, and without user:password. */
  url: string;
  /** Where the permanent redirects at the start of the chain led. Absent if the first was temporary. */
  movedTo?: string;
  status: number;
  /** Names are in lower case. Repeated Set-Cookie headers are one a line; others are joined by commas. */
  headers: Record<string, string>;
  /** Decompressed. */
  body: Uint8Array;
}

const SINGLE_HEADERS = new Set(['location', 'content-type', 'etag', 'last-modified', 'retry-after']);

/** One request and its response, with no redirect followed. The connection lasts until `signal` aborts. */
export async function exchange(
  hop: Hop,
  context: { guard: Guard; cookies: CookieJar; userAgent: string; maxBytes: number; signal: AbortSignal },
): Promise<HttpResponse> {
  const { url } = hop;
  const { guard, cookies, userAgent, maxBytes, signal } = context;
  const route = await guard(url, hop.trusted);
  try {
    const cookie = cookies.headerFor(url);
    const headers = {
      accept: '*/*',
      ...(cookie && { cookie }),
      ...hop.headers,
      'accept-encoding': ACCEPTED_ENCODINGS,
      'user-agent': userAgent,
    };
    const answer = await send({ url, method: hop.method, headers, body: hop.body }, route, signal);
    const head = { url: url.href, status: answer.statusCode ?? 0, headers: joined(answer.headers) };
    cookies.keep(url, head.headers['set-cookie']);
    if (isRedirect(head) || head.status === 304) return { ...head, body: new Uint8Array() };
    const contentEncoding = head.headers['content-encoding'];
    return { ...head, body: await readBody(answer, { url, contentEncoding, maxBytes }) };
  } catch (error) {
    throw toFetchError(error, url, route.proxy);
  }
}

function joined(headers: Record<string, string | string[] | undefined>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value = '']) => {
      const values = [value].flat().slice(0, SINGLE_HEADERS.has(name) ? 1 : undefined);
      return [name, values.join(name === 'set-cookie' ? '\n' : ', ')];
    }),
  );
}

const ACCEPTED_ENCODINGS = 'gzip, deflate, br';
const MAX_ENCODINGS = 3;

/** Reads and decompresses a body. The limit holds for what was sent and for what that expands to. */
async function readBody(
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
