import { CookieJar as Jar } from 'tough-cookie';

/** Cookies for one chain of redirects: publishers bounce a first visit through a page that sets one. */
export interface CookieJar {
  /** Takes a response's Set-Cookie headers, one a line. Like a browser, it ignores those that break the rules. */
  keep(url: URL, setCookie: string | undefined): void;
  headerFor(url: URL): string | undefined;
}

export function createCookieJar(): CookieJar {
  const jar = new Jar();
  return {
    keep(url, setCookie) {
      for (const line of setCookie?.split('\n') ?? []) jar.setCookieSync(line, url.href, { ignoreError: true });
    },
    headerFor: (url) => jar.getCookieStringSync(url.href) || undefined,
  };
}
