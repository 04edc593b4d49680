import { cleanUrl, linkKey, outletOf, webUrl } from '../net/canonical.ts';

const MIN_SLUG_WORDS = 4;
const ARTICLE_NUMBER = /\d{5,}/g;
const DATE_NUMBER = /^20\d\d[01]\d(?:[0-3]\d)?$/;
const AMP_DOCUMENT = /<html(?:\s[^<>]{0,500})?\s(?:amp|⚡)[\s=>]/i;

/**
 * The link to post. Sites often declare a section, their home page or a syndication partner as canonical, so the
 * declared address wins only when it is plainly the same article on the same outlet.
 */
export function preferredUrl(page: { url: string; html: string }, canonicalUrl: string | null): string {
  const fetched = cleanUrl(page.url);
  const canonical = webUrl(cleanUrl(canonicalUrl ?? ''));
  if (!canonical || outletOf(canonical.href) !== outletOf(fetched)) return fetched;
  if (fetched.startsWith('https:')) canonical.protocol = 'https:';
  if (linkKey(canonical.href) === linkKey(fetched)) return canonical.href;
  if (canonical.pathname === '/' || fetched.includes('#')) return fetched;
  return AMP_DOCUMENT.test(page.html) || namesSameArticle(fetched, canonical.href) ? canonical.href : fetched;
}

/**
 * The one test of a canonical link: whether the slug or number that names the article in one address is in the other
 * too. Words in common with the headline are not enough, since a topic page has those.
 */
export function namesSameArticle(fetched: string, canonical: string): boolean {
  const own = nameOf(fetched);
  const declared = nameOf(canonical);
  if (own.slug === declared.slug && own.slug.split(/[-_]/).length >= MIN_SLUG_WORDS) return true;
  return own.numbers.length > 0 && own.numbers.every((number) => declared.numbers.includes(number));
}

function nameOf(url: string): { slug: string; numbers: string[] } {
  const address = linkKey(url).replace(/^[^/?]*/, '');
  const [path = ''] = address.split('?', 1);
  return {
    slug: path.slice(path.lastIndexOf('/') + 1).replace(/\.html?$/, ''),
    numbers: (address.match(ARTICLE_NUMBER) ?? []).filter((number) => !DATE_NUMBER.test(number)),
  };
}
