import { Parser } from 'htmlparser2';
import { isRedirector, outletOf, webUrl } from '../net/canonical.ts';
import { withoutCredentials } from '../net/redirects.ts';

interface FeedCandidate {
  url: string;
  /** The page says that this is a feed, so the operator should hear why it cannot be read. */
  isAdvertised: boolean;
}

interface Page {
  url: string;
  /** The operator gave the site's home page, wherever that then redirected. */
  isHome: boolean;
}

interface Link {
  url: URL;
  title: string;
}

const SEARCHED_CHARACTERS = 2_000_000;
/** Bounds the requests that one page can cause. */
const MAX_LINKS_TRIED = 5;
/** Those of WordPress, Ghost, Hugo, Jekyll, Drupal, Blogger and Arc, among others. */
const USUAL_PATHS = [
  'feed',
  'rss',
  'feed.xml',
  'rss.xml',
  'atom.xml',
  'index.xml',
  'index.rss',
  'feed.json',
  '?feed=rss2',
  'feeds/posts/default',
  'arc/outboundfeeds/rss/',
];

const FEED_TYPE = /^\s*(?:application|text)\/(?:(?:rss|atom|rdf)\+xml|feed\+json|xml|json)\s*(?:;|$)/i;
/** WordPress also offers each page as JSON, which is no feed. */
const API_PATH = /\/wp-json\/|rest_route=|oembed/i;
const FEED_ADDRESS = /\b(?:rss2?|atom|feeds?)\b/i;
const COMMENTS =
  /\b(?:comments|comment[ -]feed|kommentar(?:e|er)?|commentaires|coment[aá]rios|commenti|reacties|komentarz\w*)\b|комментари|コメント|评论|댓글/i;
const SIDE_FEED = /\b(?:category|tags?|authors?|podcasts?|videos?|audio|forums?|events|jobs|products?|shop)\b/i;
/** An address made of these words alone names no section. */
const WHOLE_SITE_WORD =
  /^(?:rss2?|atom|feeds?|xml|json|rdf|php|index|default|posts|all|main|home|homepage|frontpage|latest|top|news|articles|stories|[a-z]{2})$/;

/**
 * Where a page's feed may be, likeliest first: the feeds that it advertises, then the usual paths, then its links
 * that look like feeds. A later group is for when no address of an earlier one is a feed.
 */
export function feedCandidates(html: string, page: Page): FeedCandidate[][] {
  const { advertised, anchors } = readLinks(html, page.url);
  const isOwn = ({ url }: Link) => outletOf(url.href) === outletOf(page.url) || isRedirector(url.href);
  const linked = anchors.filter((link) => FEED_ADDRESS.test(link.url.href) && isOwn(link));
  const seen = new Set([page.url]);
  return [ranked(advertised, page), usualAddresses(page), ranked(linked, page)].map((urls, group) =>
    urls.filter((url) => !seen.has(url) && seen.add(url)).map((url) => ({ url, isAdvertised: group === 0 })),
  );
}

function readLinks(html: string, pageUrl: string): { advertised: Link[]; anchors: Link[] } {
  const advertised: Link[] = [];
  const anchors: Link[] = [];
  let base: string | undefined;
  new Parser({
    onopentag(name, { href = '', rel = '', type = '', title = '' }) {
      const isFeed = /\b(?:alternate|feed)\b/i.test(rel) && FEED_TYPE.test(type) && !API_PATH.test(href);
      if (!href.trim() || !(isFeed || name === 'base' || name === 'a')) return;
      const url = webUrl(href.trim().replace(/^feed:(?=\/\/|https?:)/i, ''), base ?? pageUrl);
      if (!url) return;
      if (name === 'base') base ??= url.href;
      else (isFeed ? advertised : anchors).push({ url: Object.assign(withoutCredentials(url), { hash: '' }), title });
    },
  }).end(html.slice(0, SEARCHED_CHARACTERS));
  return { advertised, anchors };
}

/** On a section's page its own feed comes first, and elsewhere the whole site's. Equals keep the page's order. */
function ranked(links: Link[], page: Page): string[] {
  const section = page.isHome ? [] : sectionWords(new URL(page.url));
  function rank({ url, title }: Link): number {
    const words = sectionWords(url);
    if (section.length > 0 && section.every((word) => words.includes(word))) return 0;
    if (words.length === 0) return 1;
    return SIDE_FEED.test(`${url.pathname} ${title}`) ? 3 : 2;
  }
  const urls = links
    .filter(({ url, title }) => !COMMENTS.test(`${url.pathname} ${url.search} ${title}`))
    .map((link) => ({ url: link.url.href, rank: rank(link) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ url }) => url);
  return [...new Set(urls)].slice(0, MAX_LINKS_TRIED);
}

function sectionWords({ pathname, searchParams }: URL): string[] {
  const address = [pathname.replace(/\.html?$/i, ''), ...searchParams.values()].join(' ').toLowerCase();
  return (address.match(/[a-z\d%]+/g) ?? []).filter((word) => !WHOLE_SITE_WORD.test(word));
}

/** Under a section's page only its own paths are tried, since the whole site's feed is not what was asked for. */
function usualAddresses({ url, isHome }: Page): string[] {
  const { origin, pathname } = new URL(url);
  const folder = pathname.replace(/\/(?:index|default|home)\.\w+$/i, '').replace(/\/?$/, '/');
  const folders = isHome ? [...new Set([folder, '/'])] : [folder];
  return folders.flatMap((path) => USUAL_PATHS.map((usual) => origin + path + usual));
}
