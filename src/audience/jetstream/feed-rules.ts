import type { PostContent } from './event.ts';
import { type Link, linkMatcher } from './links.ts';
import { phraseMatcher } from './phrases.ts';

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
export function feedMatcher(rules: FeedRules): PostTest {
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
