import type { Browser } from 'playwright';
import type { HttpClient } from '../net/client.ts';
import { startGuardProxy } from '../net/guard-proxy.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';
import { findChromium, firstLine, INSTALL_CHROMIUM, launchChromium } from './chromium.ts';
import { type PageToRun, type Rendering, watchPage } from './watch-page.ts';

const PAGE_TIMEOUT_MS = 15 * SECOND_MS;
const MAX_LOADED_BYTES = 50_000_000;

export interface PageRunner {
  /** Runs the scripts of a page that was already fetched. Never throws. */
  run(page: PageToRun): Promise<Rendering>;
  close(): Promise<void>;
}

/** Launches Chromium and gives its version. */
export async function checkBrowser(path: string): Promise<string> {
  const browser = await launchChromium(path);
  const version = browser.version();
  await browser.close();
  return version;
}

/** One browser, started by the first page that needs it. Each page gets a fresh profile and its own proxy. */
export function createPageRunner(deps: {
  http: HttpClient;
  log: Log;
  chromiumPath?: string;
  browserTimeoutMs?: number;
}): PageRunner {
  const { http, log, chromiumPath, browserTimeoutMs = PAGE_TIMEOUT_MS } = deps;
  let started: Promise<Browser> | undefined;
  let closed = false;

  async function start(): Promise<Browser> {
    const path = await findChromium(chromiumPath);
    if (path) return launchChromium(path);
    throw new Error(
      chromiumPath
        ? `there is no Chromium at ${chromiumPath}: correct that setting, or ${INSTALL_CHROMIUM}`
        : `Chromium was not found: ${INSTALL_CHROMIUM}`,
    );
  }

  async function runIn(browser: Browser, page: PageToRun): Promise<Rendering> {
    const proxy = await startGuardProxy(http.guard, MAX_LOADED_BYTES);
    try {
      const context = await browser.newContext({
        // Left alone, Chromium goes straight to loopback and link-local addresses.
        proxy: { server: proxy.url, bypass: '<-loopback>' },
        userAgent: http.userAgent,
        acceptDownloads: false,
        serviceWorkers: 'block',
      });
      const rendering = await watchPage(context, page, { timeoutMs: browserTimeoutMs, signal: http.signal }).finally(
        () => context.close(),
      );
      if (rendering.kind !== 'failed') return rendering;
      return { kind: 'failed', reason: [rendering.reason, ...[...proxy.refusals].slice(0, 1)].join('; ') };
    } finally {
      proxy.close();
    }
  }

  return {
    async run(page) {
      if (closed || http.signal.aborted) return { kind: 'failed', reason: 'the browser was stopped' };
      started ??= start().catch((error) => {
        log.warn({ reason: messageOf(error) }, 'Pages that need a browser are skipped');
        throw error;
      });
      return started.then(
        (browser) =>
          runIn(browser, page).catch((error) => ({
            kind: 'failed',
            reason: `the browser failed (${firstLine(error)})`,
          })),
        (error) => ({ kind: 'failed', reason: `it was skipped because ${messageOf(error)}` }),
      );
    },
    async close() {
      closed = true;
      const browser = await started?.catch(() => undefined);
      await browser?.close();
    },
  };
}
