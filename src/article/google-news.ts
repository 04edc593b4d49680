import { z } from 'zod';
import { webUrl } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import type { CookieJar } from '../net/cookies.ts';
import { FetchError } from '../net/fetch-error.ts';
import { googleNewsId } from '../net/google-news-id.ts';
import { MAX_REDIRECTS, redirectTarget } from '../net/redirects.ts';
import type { Log } from '../runtime/log.ts';
import { parseJson } from '../text/json.ts';
import { refreshTarget, requestPage, type Visit, type VisitDeps } from './visit.ts';

const MAX_REPLY_BYTES = 1_000_000;
const DECODE_CALL = 'Fbv4je';

/** The call has no documentation. Its fixed part describes the reader, and placeholders are accepted. */
const READER = JSON.parse(
  '[["X","X",["X","X"],null,null,1,1,"US:en",null,1,null,null,null,null,null,0,1],"X","X",1,[1,1,1],1,1,null,0,0,null,0]',
);

const replyRow = z.tuple([z.literal('wrb.fr'), z.literal(DECODE_CALL), z.string()], z.unknown());
const decodedLink = z.tuple([z.literal('garturlres'), z.string()], z.unknown());

const CONSENT_PAGE = 'answered with its consent page';
const RATE_LIMITED = 'answered 429, too many requests';

/** `walled` means that Google wants no more questions for now. */
type Decoding = { kind: 'decoded'; url: string } | { kind: 'walled' | 'undecoded'; reason: string };

type GoogleVisitor = (url: URL, id: string, deps: VisitDeps) => Promise<Visit>;

type Reply = Awaited<ReturnType<typeof requestPage>>;

/** Resolves opaque Google News links until Google first objects: asking again only lengthens its block. */
export function createGoogleVisitor(log: Log): GoogleVisitor {
  let pausedBy: string | undefined;
  let hasMetConsent = false;

  function pause(wall: string): Visit {
    pausedBy = wall;
    log.warn({ reason: wall }, 'No more Google News links are decoded this cycle');
    return { kind: 'unresolved', reason: `Google News ${wall}` };
  }

  function moved(from: URL, step: Visit & { kind: 'moved' }): Visit {
    const wall = wallAt(new URL(step.url), from);
    return wall ? pause(wall) : step;
  }

  async function requestLink(url: URL, id: string, deps: VisitDeps): Promise<Reply> {
    if (!hasMetConsent) {
      const reply = await requestPage(url, deps);
      if (!asksForConsent(reply, url)) return reply;
      hasMetConsent = true;
    }
    return requestArticlePage(url, id, deps);
  }

  return async (url, id, deps) => {
    if (pausedBy) return { kind: 'unresolved', reason: `Google News is not asked again this cycle: it ${pausedBy}` };
    const page = await requestLink(url, id, deps);
    if (page.kind === 'moved') return moved(url, page);
    if (page.status === 429) return pause(RATE_LIMITED);
    if (asksForConsent(page, url)) return pause(CONSENT_PAGE);
    if (page.status >= 300) return { kind: 'unresolved', reason: `Google News answered ${page.status}` };
    const target = refreshTarget(page, { inNoscript: false });
    if (target) return moved(url, { kind: 'moved', url: target, by: 'meta-refresh' });

    const decoding = await decodeAtGoogle({ url, id, html: page.html }, deps);
    if (decoding.kind === 'decoded') return moved(url, { kind: 'moved', url: decoding.url, by: 'batchexecute' });
    if (decoding.kind === 'walled') return pause(decoding.reason);

    const rendering = await deps.browser.run({ ...page, awaits: 'navigation' });
    if (rendering.kind === 'navigated') return moved(url, { kind: 'moved', url: rendering.url, by: 'browser' });
    if (rendering.kind === 'throttled') return pause(RATE_LIMITED);
    const outcome = 'reason' in rendering ? rendering.reason : 'it led nowhere';
    return {
      kind: 'unresolved',
      reason: `the Google News link was not decoded (${decoding.reason}), so it needs a browser, and ${outcome}`,
    };
  };
}

function asksForConsent(reply: Reply, link: URL): boolean {
  return wallAt(new URL(reply.url), link) === CONSENT_PAGE || (reply.kind === 'page' && isConsentPage(reply.html));
}

/**
 * From the EU a feed's link leads to Google's consent form. Decoders that work there ask for /articles/{id} instead and
 * follow its redirects, which may pass through the consent host and come back. The form itself is never answered.
 */
async function requestArticlePage(link: URL, id: string, deps: VisitDeps): Promise<Reply> {
  let reply = await requestPage(new URL(`/articles/${id}`, link), deps);
  for (let redirects = 0; reply.kind === 'moved' && redirects < MAX_REDIRECTS; redirects++) {
    const next = new URL(reply.url);
    if (googleNewsId(next) !== id && !asksForConsent(reply, link)) break;
    reply = await requestPage(next, deps);
  }
  return reply;
}

/** Whether an address that Google sent us to is its consent form or its "unusual traffic" page, and which. */
function wallAt(url: URL, from: URL): string | undefined {
  const returnsLater = webUrl(url.searchParams.get('continue') ?? '')?.host === from.host;
  if (returnsLater && url.pathname.startsWith('/sorry')) return RATE_LIMITED;
  return returnsLater || url.hostname.startsWith('consent.google.') ? CONSENT_PAGE : undefined;
}

function isConsentPage(html: string): boolean {
  return /<title[^<>]{0,100}>\s{0,100}Before you continue|action="https:\/\/consent\.google\./i.test(html);
}

/** Asks Google which article an opaque id stands for, with the signature that it put in the link's page. */
async function decodeAtGoogle(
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
