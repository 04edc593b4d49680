import { LRUCache } from 'lru-cache';
import { linkKey } from '../../net/canonical.ts';
import { domainMatcher } from '../../net/domains.ts';

const REMEMBERED_LINKS = 5000;
const REMEMBERED_HOSTS = 2000;

export interface Link {
  url: string;
  key: string;
  /** Of the article itself, where the link is a wrapper around it. */
  host: string;
}

/** A popular link comes by again and again, and working out its identity costs more than reading its post. */
export function linkReader(): (url: string) => Link {
  const links = new LRUCache<string, Link>({ max: REMEMBERED_LINKS });
  return (url) => {
    const known = links.get(url);
    if (known) return known;
    const key = linkKey(url);
    const link = { url, key, host: key.slice(0, key.search(/[/?#]|$/)) };
    links.set(url, link);
    return link;
  };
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
