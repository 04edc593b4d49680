import type { BrowserContext, Page as Tab } from 'playwright';
import { SECOND_MS } from '../runtime/clock.ts';
import { MAX_PAGE_BYTES } from './limits.ts';
import { type Article, type Page, readPage } from './page.ts';

const POLL_MS = 100;

/** Pages that poll or stream never go quiet. */
const MAX_QUIET_WAIT_MS = 3 * SECOND_MS;

/** Frames are "document" requests. Nothing in them is ever part of the article. */
const UNNEEDED_RESOURCES = new Set(['image', 'font', 'media', 'texttrack', 'manifest', 'ping', 'document']);

export interface PageToRun extends Page {
  /** A redirector's own content is never an article. */
  awaits: 'navigation' | 'navigation-or-content';
}

export type Rendering =
  | { kind: 'navigated'; url: string }
  | { kind: 'rendered'; article: Article }
  | { kind: 'throttled'; reason: string }
  | { kind: 'failed'; reason: string };

/**
 * Shows the browser a page until it navigates or draws an article. A navigation is handed back rather than followed,
 * so that the next address is vetted like any other: the browser never opens a known paywall or a disallowed page.
 */
export async function watchPage(
  context: BrowserContext,
  page: PageToRun,
  { timeoutMs, signal }: { timeoutMs: number; signal: AbortSignal },
): Promise<Rendering> {
  await context.addInitScript('delete window.RTCPeerConnection; delete window.webkitRTCPeerConnection');
  // Only pop-ups get this far: the tab's own route comes first.
  await context.route('**', (route) => route.abort());
  const tab = await context.newPage();
  tab.setDefaultTimeout(0);
  const finished = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Rendering>((resolve, reject) => {
      const awaited = page.awaits === 'navigation' ? 'led nowhere' : 'showed no article';
      timer = setTimeout(resolve, timeoutMs, { kind: 'failed', reason: `it ${awaited} in ${timeoutMs / SECOND_MS} s` });
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason), { signal: finished.signal });
      tab.on('crash', () => reject(new Error('the page crashed')));
      tab.on('response', (response) => {
        const { host } = new URL(response.url());
        if (page.awaits === 'navigation' && response.status() === 429 && host === new URL(page.url).host) {
          resolve({ kind: 'throttled', reason: `${host} answered 429` });
        }
      });
      open(tab, page, (url) => resolve({ kind: 'navigated', url }))
        .then(() => (page.awaits === 'navigation' ? undefined : drawnArticle(tab, page.url).then(resolve)))
        .catch(reject);
    });
  } finally {
    clearTimeout(timer);
    finished.abort();
  }
}

async function open(tab: Tab, page: PageToRun, onNavigation: (url: string) => void): Promise<void> {
  let served = false;
  await tab.route('**', (route, request) => {
    if (!request.isNavigationRequest() || request.frame() !== tab.mainFrame()) {
      return UNNEEDED_RESOURCES.has(request.resourceType()) ? route.abort() : route.continue();
    }
    if (served) {
      onNavigation(request.url());
      return route.abort('aborted');
    }
    served = true;
    const cookies = page.headers?.['set-cookie'];
    const headers = cookies ? { 'set-cookie': cookies } : undefined;
    return route.fulfill({ contentType: 'text/html; charset=utf-8', headers, body: page.html });
  });
  await tab.goto(page.url, { waitUntil: 'commit' });
}

/** Reads the page whenever its text has changed and come to rest, until it holds an article or shows a wall. */
async function drawnArticle(tab: Tab, url: string): Promise<Rendering> {
  await tab.waitForLoadState('networkidle', { timeout: MAX_QUIET_WAIT_MS }).catch(() => {});
  let judged = -1;
  for (;;) {
    const length = await tab.waitForFunction(
      (lengths) => {
        const now = document.body?.textContent.length ?? 0;
        const isAtRest = now === lengths.previous;
        lengths.previous = now;
        return isAtRest && now !== lengths.judged && { now };
      },
      { judged, previous: -1 },
      { polling: POLL_MS },
    );
    judged = await length.evaluate((found) => (found ? found.now : 0));
    const html = await tab.evaluate((limit) => document.documentElement.outerHTML.slice(0, limit + 1), MAX_PAGE_BYTES);
    if (html.length > MAX_PAGE_BYTES) {
      return { kind: 'failed', reason: `it grew past the limit of ${MAX_PAGE_BYTES.toLocaleString('en')} bytes` };
    }
    const article = await readPage({ url, html });
    if (!article.needsBrowser && article.access !== 'unreadable') return { kind: 'rendered', article };
  }
}
