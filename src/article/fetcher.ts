import { cleanUrl, isRedirector, linkKey, unwrapped, webUrl } from '../net/canonical.ts';
import type { HttpClient } from '../net/client.ts';
import { createCookieJar } from '../net/cookies.ts';
import { FetchError } from '../net/fetch-error.ts';
import { googleNewsId } from '../net/google-news-id.ts';
import { MAX_REDIRECTS } from '../net/redirects.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import type { Log } from '../runtime/log.ts';
import { createPageRunner } from './browser.ts';
import { createGoogleVisitor } from './google-news.ts';
import type { Article } from './page.ts';
import { createRobotsCheck } from './robots.ts';
import { type DeadEnd, type Means, type Visit, type VisitDeps, visitPublisher, visitRedirector } from './visit.ts';

/** Each hop has its own time limit. Past this one, a link gets no further hop. */
const LINK_TIMEOUT_MS = 90 * SECOND_MS;

type FetchOutcome = { kind: 'read'; article: Article; via: Means[] } | (DeadEnd & { url: string });

export interface ArticleFetcher {
  fetch(link: string): Promise<FetchOutcome>;
  close(): Promise<void>;
}

/** Follows links to their articles, one vetted hop at a time. Make one for each cycle, and close it. */
export function createArticleFetcher(deps: {
  http: HttpClient;
  log: Log;
  chromiumPath?: string;
  browserTimeoutMs?: number;
  /** A reason not to go on to this URL. Asked before each hop. */
  refuse?: (url: string) => string | undefined;
  /** Where redirectors led, by link key. */
  resolveCache?: { get(key: string): Promise<string | undefined>; set(key: string, url: string): Promise<void> };
}): ArticleFetcher {
  const { http, log, refuse, resolveCache } = deps;
  const browser = createPageRunner(deps);
  const robotsObjection = createRobotsCheck(http);
  const visitGoogle = createGoogleVisitor(log);

  async function visit(url: URL, using: VisitDeps): Promise<Visit> {
    const refusal = refuse?.(url.href);
    if (refusal) return { kind: 'refused', reason: refusal };
    if (!isRedirector(url.href)) {
      const objection = await robotsObjection(url);
      return objection ? { kind: 'disallowed', reason: objection } : visitPublisher(url, using);
    }
    // Google redirects a link once to add the edition, which leaves its key the same.
    const key = linkKey(url.href);
    const known = await resolveCache?.get(key);
    if (known) return { kind: 'moved', url: known, by: 'cache' };
    const id = googleNewsId(url);
    const step = await (id ? visitGoogle(url, id, using) : visitRedirector(url, using));
    if (step.kind === 'moved' && !isRedirector(step.url)) await resolveCache?.set(key, cleanUrl(step.url));
    return step;
  }

  async function fetch(link: string): Promise<FetchOutcome> {
    const using = { http, browser, cookies: createCookieJar() };
    const deadline = performance.now() + LINK_TIMEOUT_MS;
    const via: Means[] = unwrapped(link)?.href === webUrl(link)?.href ? [] : ['unwrapping'];
    let address = cleanUrl(link);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      // Later hops keep their tracking parameters: a site that adds one would otherwise redirect for ever.
      const url = unwrapped(address);
      if (!url) return { kind: 'failed', url: address, reason: 'the link is not an http or https address' };
      if (performance.now() > deadline) return givenUp(address, `took more than ${LINK_TIMEOUT_MS / SECOND_MS} s`);
      const step = await visit(url, using).catch((error): Visit => {
        if (error instanceof FetchError) return { kind: failureAt(url.href), reason: error.message, fault: error.kind };
        throw error;
      });
      if (step.kind !== 'moved' && step.kind !== 'read') return { ...step, url: cleanUrl(url.href) };
      if (step.by) via.push(step.by);
      if (step.kind === 'read') {
        const refusal = refuse?.(step.article.url);
        return refusal
          ? { kind: 'refused', url: step.article.url, reason: refusal }
          : { kind: 'read', article: step.article, via };
      }
      log.debug({ from: url.href, to: step.url, by: step.by }, 'Following a link');
      address = step.url;
    }
    return givenUp(address, `redirected more than ${MAX_REDIRECTS} times`);
  }

  return { fetch, close: browser.close };
}

function givenUp(address: string, problem: string): FetchOutcome {
  return { kind: failureAt(address), url: cleanUrl(address), reason: `the link ${problem}` };
}

function failureAt(address: string): 'unresolved' | 'failed' {
  return isRedirector(address) ? 'unresolved' : 'failed';
}
