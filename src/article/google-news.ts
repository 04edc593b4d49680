import { z } from 'zod';
import { webUrl } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import type { CookieJar } from '../net/cookies.ts';
import { FetchError } from '../net/fetch-error.ts';
import { redirectTarget } from '../net/redirects.ts';
import { parseJson } from '../text/json.ts';

const MAX_REPLY_BYTES = 1_000_000;
const DECODE_CALL = 'Fbv4je';

/** The call has no documentation. Its fixed part describes the reader, and placeholders are accepted. */
const READER = JSON.parse(
  '[["X","X",["X","X"],null,null,1,1,"US:en",null,1,null,null,null,null,null,0,1],"X","X",1,[1,1,1],1,1,null,0,0,null,0]',
);

const replyRow = z.tuple([z.literal('wrb.fr'), z.literal(DECODE_CALL), z.string()], z.unknown());
const decodedLink = z.tuple([z.literal('garturlres'), z.string()], z.unknown());

export const CONSENT_PAGE = 'answered with its consent page';
export const RATE_LIMITED = 'answered 429, too many requests';

/** `walled` means that Google wants no more questions for now. */
type Decoding = { kind: 'decoded'; url: string } | { kind: 'walled' | 'undecoded'; reason: string };

/** Whether an address that Google sent us to is its consent form or its "unusual traffic" page, and which. */
export function wallAt(url: URL, from: URL): string | undefined {
  const returnsLater = webUrl(url.searchParams.get('continue') ?? '')?.host === from.host;
  if (returnsLater && url.pathname.startsWith('/sorry')) return RATE_LIMITED;
  return returnsLater || url.hostname.startsWith('consent.google.') ? CONSENT_PAGE : undefined;
}

export function isConsentPage(html: string): boolean {
  return /<title[^<>]{0,100}>\s{0,100}Before you continue|action="https:\/\/consent\.google\./i.test(html);
}

/** Asks Google which article an opaque id stands for, with the signature that it put in the link's page. */
export async function decodeAtGoogle(
  link: { url: URL; id: string; html: string },
  { http, cookies }: { http: HttpClient; cookies: CookieJar },
): Promise<Decoding> {
  const signature = /\sdata-n-a-sg=["']([^"']{1,500})["']/.exec(link.html)?.[1];
  const timestamp = /\sdata-n-a-ts=["'](\d{1,15})["']/.exec(link.html)?.[1];
  if (!signature || !timestamp) return { kind: 'undecoded', reason: 'its page holds no signature' };
  const call = JSON.stringify(['garturlreq', READER, link.id, Number(timestamp), signature]);
  const endpoint = new URL('/_/DotsSplashUi/data/batchexecute', link.url);
  try {
    const response = await http.request(endpoint.href, {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded;charset=UTF-8' },
      body: new URLSearchParams({ 'f.req': JSON.stringify([[[DECODE_CALL, call, null, 'generic']]]) }).toString(),
      maxBytes: MAX_REPLY_BYTES,
      followRedirects: false,
      cookies,
    });
    const reply = new TextDecoder().decode(response.body);
    const target = redirectTarget(endpoint, response);
    const wall =
      response.status === 429 ? RATE_LIMITED : isConsentPage(reply) ? CONSENT_PAGE : target && wallAt(target, endpoint);
    if (wall) return { kind: 'walled', reason: wall };
    const url = addressInReply(reply);
    if (url) return { kind: 'decoded', url };
    return { kind: 'undecoded', reason: `its decoding call answered ${response.status} with no address` };
  } catch (error) {
    if (error instanceof FetchError) return { kind: 'undecoded', reason: error.message };
    throw error;
  }
}

/** A reply is a guard line, then arrays of rows, sometimes with a line before each that gives its length. */
function addressInReply(reply: string): string | undefined {
  const chunks = [reply.slice(reply.indexOf('[')), ...reply.split('\n').filter((line) => line.includes(DECODE_CALL))];
  for (const row of chunks.flatMap(parseJson)) {
    const result = replyRow.safeParse(row).data?.[2];
    const address = result && decodedLink.safeParse(parseJson(result)).data?.[1];
    if (address) return webUrl(address)?.href;
  }
  return undefined;
}
