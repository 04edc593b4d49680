import { createRequire } from 'node:module';
import type robotsModule from 'robots-parser';
import type { HttpClient } from '../net/client.ts';
import { ROBOT_NAME } from '../net/exchange.ts';
import { FetchError } from '../net/fetch-error.ts';

// The package's typings declare a default export, but the module itself is the function.
const robotsParser: typeof robotsModule.default = createRequire(import.meta.url)('robots-parser');

const MAX_ROBOTS_BYTES = 5_000_000;

/** The least that RFC 9309 asks a robot to read. Rules beyond it are ignored, as by the large crawlers. */
const PARSED_BYTES = 500 * 1024;

/** Gives the reason why a page may not be fetched, if there is one. Throws a FetchError if the site is out of reach. */
type RobotsCheck = (url: URL) => Promise<string | undefined>;

/** Asks each site for its robots.txt once, and treats its answers as RFC 9309 does. */
export function createRobotsCheck(http: HttpClient): RobotsCheck {
  const sites = new Map<string, Promise<(url: URL) => string | undefined>>();

  async function rulesOf({ origin, host }: URL): Promise<(url: URL) => string | undefined> {
    const address = `${origin}/robots.txt`;
    const response = await http.request(address, { maxBytes: MAX_ROBOTS_BYTES }).catch((error) => {
      if (error instanceof FetchError && error.kind === 'redirects') return undefined;
      throw error;
    });
    if (response && response.status >= 500) {
      return () => `the robots.txt of ${host} answered ${response.status}, so its pages are left alone for now`;
    }
    if (!response || response.status >= 300) return () => undefined;
    const rules = robotsParser(address, new TextDecoder().decode(response.body.subarray(0, PARSED_BYTES)));
    return (url) =>
      rules.isDisallowed(url.href, ROBOT_NAME) ? `the robots.txt of ${host} disallows this page` : undefined;
  }

  return async (url) => {
    const rules = sites.get(url.origin) ?? rulesOf(url);
    sites.set(url.origin, rules);
    return (await rules)(url);
  };
}
