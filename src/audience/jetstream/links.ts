import { LRUCache } from 'lru-cache';
import { linkKey } from '../../net/canonical.ts';
import { domainMatcher } from '../../net/domains.ts';

const REMEMBERED_HOSTS = 2000;

export interface Link {
  url: string;
  key: string;
  /** Of the article itself, where the link is a wrapper around it. */
  host: string;
}

export function readLink(url: string): Link {
  const key = linkKey(url);
  return { url, key, host: key.slice(0, key.search(/[/?#]|$/)) };
}

/** Whether a link is on one of these domains, or on a subdomain of one. */
export function linkMatcher(domains: string[]): (link: Link) => boolean {
  if (domains.length === 0) return () => false;
  const covering = domainMatcher(domains);
  const hosts = new LRUCache<string, boolean>({ max: REMEMBERED_HOSTS });
  return ({ host }) => {
    const known = hosts.get(host);
    if (known !== undefined) return known;
    const isCovered = covering(`https://${host}`) !== undefined;
    hosts.set(host, isCovered);
    return isCovered;
  };
}
