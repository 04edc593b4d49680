import type { Log } from '../runtime/log.ts';
import { CONSENT_PAGE, decodeAtGoogle, isConsentPage, RATE_LIMITED, wallAt } from './google-news.ts';
import { refreshTarget } from './meta-refresh.ts';
import { requestPage, type Visit, type VisitDeps } from './visit.ts';

type GoogleVisitor = (url: URL, id: string, deps: VisitDeps) => Promise<Visit>;

/** Resolves opaque Google News links until Google first objects: asking again only lengthens its block. */
export function createGoogleVisitor(log: Log): GoogleVisitor {
  let pausedBy: string | undefined;

  function pause(wall: string): Visit {
    pausedBy = wall;
    log.warn({ reason: wall }, 'No more Google News links are decoded this cycle');
    return { kind: 'unresolved', reason: `Google News ${wall}` };
  }

  function moved(from: URL, step: Visit & { kind: 'moved' }): Visit {
    const wall = wallAt(new URL(step.url), from);
    return wall ? pause(wall) : step;
  }

  return async (url, id, deps) => {
    if (pausedBy) return { kind: 'unresolved', reason: `Google News is not asked again this cycle: it ${pausedBy}` };
    const page = await requestPage(url, deps);
    if (page.kind === 'moved') return moved(url, page);
    if (page.status === 429) return pause(RATE_LIMITED);
    if (isConsentPage(page.html)) return pause(CONSENT_PAGE);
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
