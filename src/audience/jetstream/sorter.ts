import { LRUCache } from 'lru-cache';
import { cleanUrl, linkKey } from '../../net/canonical.ts';
import { domainMatcher } from '../../net/domains.ts';
import { DAY_MS } from '../../runtime/clock.ts';
import type { PostContent } from './event.ts';
import { phraseMatcher } from './phrases.ts';

/** Archives imported from other networks arrive as new posts with old dates. */
const MAX_BACKDATING_MS = DAY_MS;

export interface SortingRules {
  feeds: FeedRules[];
  /** Links on these domains may become candidates, so their addresses are kept. */
  sharedLinkDomains: string[];
}

/** All that is kept of a post. */
export interface Sorted {
  links: { key: string; url: string | null }[];
  feeds: string[];
}

export type Sorter = (did: string, post: PostContent, seenAt: number) => Sorted | undefined;

/** Says what a post shares and which feeds want it. Undefined for the many that are of no interest. */
export function createSorter(rules: SortingRules): Sorter {
  const mayBeCandidate = linkMatcher(rules.sharedLinkDomains);
  const matchers = rules.feeds.map((feed) => ({ name: feed.name, matches: feedMatcher(feed) }));
  return (did, post, seenAt) => {
    if (post.isLabelled) return undefined;
    const links = post.links.map(readLink);
    const feeds: string[] = [];
    for (const { name, matches } of matchers) if (matches(did, post, links)) feeds.push(name);
    if (links.length + feeds.length === 0 || Date.parse(post.createdAt) < seenAt - MAX_BACKDATING_MS) return undefined;
    return {
      feeds,
      links: links.map((link) => ({ key: link.key, url: mayBeCandidate(link) ? cleanUrl(link.url) : null })),
    };
  };
}

interface Criteria {
  words: string[];
  hashtags: string[];
  domains: string[];
  languages: string[];
  authors: string[];
}

export interface FeedRules extends Criteria {
  name: string;
  replies: boolean;
  exclude: Criteria;
}

type PostTest = (did: string, post: PostContent, links: Link[]) => boolean;

/** Any word, hashtag or domain lets a post in. Languages and authors narrow that. Any exclusion keeps it out. */
function feedMatcher(rules: FeedRules): PostTest {
  const { words, hashtags, domains, languages, authors, replies } = rules;
  const wanted = testsFor(rules);
  const barred = testsFor(rules.exclude);
  const hasSubject = words.length + hashtags.length + domains.length > 0;
  return (did, post, links) =>
    (replies || !post.isReply) &&
    (authors.length === 0 || wanted.author(did)) &&
    (languages.length === 0 || wanted.language(post)) &&
    (!hasSubject || wanted.subject(post, links)) &&
    !(barred.author(did) || barred.language(post) || barred.subject(post, links));
}

function testsFor(criteria: Criteria) {
  const authors = new Set(criteria.authors);
  const languages = criteria.languages.map((language) => language.toLowerCase());
  const hashtags = new Set(criteria.hashtags.map(foldTag));
  const hasWord = phraseMatcher(criteria.words);
  const isOnDomain = linkMatcher(criteria.domains);
  const isHashtag = (tag: string) => hashtags.has(foldTag(tag));
  const isLanguage = (tag: string) => languages.some((language) => covers(language, tag.toLowerCase()));
  return {
    author: (did: string) => authors.has(did),
    language: (post: PostContent) => post.languages.some(isLanguage),
    subject: (post: PostContent, links: Link[]) =>
      links.some(isOnDomain) || (hashtags.size > 0 && post.hashtags.some(isHashtag)) || hasWord(post.text),
  };
}

function foldTag(tag: string): string {
  return tag.normalize().toLowerCase();
}

/** `pt` covers `pt-br`. */
function covers(language: string, tag: string): boolean {
  return tag === language || (tag[language.length] === '-' && tag.startsWith(language));
}

const REMEMBERED_HOSTS = 2000;

interface Link {
  url: string;
  key: string;
  /** Of the article itself, where the link is a wrapper around it. */
  host: string;
}

function readLink(url: string): Link {
  const key = linkKey(url);
  return { url, key, host: key.slice(0, key.search(/[/?#]|$/)) };
}

/** Whether a link is on one of these domains, or on a subdomain of one. */
function linkMatcher(domains: string[]): (link: Link) => boolean {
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
