import { googleNewsId } from '../net/google-news-id.ts';
import { MAX_REDIRECTS } from '../net/redirects.ts';
import type { Log } from '../runtime/log.ts';
import { CONSENT_PAGE, decodeAtGoogle, isConsentPage, RATE_LIMITED, wallAt } from './google-news.ts';
import { refreshTarget } from './meta-refresh.ts';
import { requestPage, type Visit, type VisitDeps } from './visit.ts';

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
