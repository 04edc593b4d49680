import { webUrl } from '../../net/canonical.ts';
import { plainLine, plainText } from '../../text/plain.ts';
import { chooseHeadline } from './headline.ts';
import { firstLanguage } from './language.ts';
import { isArticle, readLinkedData, stringsOf, type Thing } from './linked-data.ts';
import { paragraphsOf } from './paragraphs.ts';
import { isTextless } from './tag-kinds.ts';
import { hasEntry, type Tag, textOf } from './tree.ts';

export interface Metadata {
  canonicalUrl: string | null;
  title: string;
  description: string;
  image: string | null;
  language: string | null;
  siteName: string | null;
  publishedAt: number | null;
}

/** Pages that mark every teaser as `h1` have their own among the first few. */
const MAX_HEADINGS = 5;

const IMAGE_NAMES = ['og:image:secure_url', 'og:image', 'og:image:url', 'twitter:image', 'twitter:image:src'];
const DATE_NAMES = ['article:published_time', 'datepublished', 'parsely-pub-date', 'pubdate', 'dc.date.issued', 'date'];

/** The contents of the `meta` elements with these lower-case names, in the order of the names. */
export function metaValues(tags: Tag[], ...names: string[]): string[] {
  const metas = tags.filter((tag) => tag.name === 'meta');
  return names
    .flatMap((name) =>
      metas.filter(({ attributes: { property, name: plain, itemprop, 'http-equiv': header } }) =>
        [property, plain, itemprop, header].some((key) => key?.trim().toLowerCase() === name),
      ),
    )
    .flatMap((tag) => tag.attributes.content?.trim() || []);
}

/** What a page says about itself, and the JSON-LD nodes in which it does. */
export function readMetadata(
  tags: Tag[],
  page: { url: string; headers: Record<string, string> },
): { metadata: Metadata; linkedData: Thing[] } {
  const meta = (...names: string[]) => metaValues(tags, ...names);
  const named = (name: string) => tags.filter((tag) => tag.name === name);
  const links = (rel: string) =>
    named('link').flatMap((tag) => (hasEntry(tag, 'rel', rel) && tag.attributes.href) || []);

  const base = firstUrl([...named('base').flatMap((tag) => tag.attributes.href ?? []), page.url], page.url);
  const canonicalUrl = firstUrl([...links('canonical'), ...meta('og:url')], base);
  const socialTitles = meta('og:title', 'twitter:title').map(plainText);
  const tabTitle = plainLine(textOf(named('title')[0] ?? ''));
  const headings = named('h1').slice(0, MAX_HEADINGS).map(shownText);
  const linkedData = readLinkedData(tags, {
    urls: [page.url, canonicalUrl ?? page.url],
    title: [...socialTitles, tabTitle, ...headings].join('\n'),
  });
  const declared = (property: string, ...keys: string[]) =>
    linkedData.filter(isArticle).flatMap((article) => stringsOf(article[property], ...keys));
  const siteNames = [...meta('og:site_name'), ...declared('publisher', 'name'), ...meta('application-name')]
    .filter((name) => !webUrl(name))
    .map(plainText);
  const times = tags.flatMap((tag) => (hasEntry(tag, 'itemprop', 'datepublished') && tag.attributes.datetime) || []);
  const html = named('html')[0]?.attributes;

  const metadata = {
    canonicalUrl,
    title: chooseHeadline({
      titles: [...socialTitles, ...declared('headline').map(plainText), tabTitle],
      headings,
      siteNames: [...siteNames, ...hostNames(canonicalUrl ?? page.url)],
    }),
    description: plainText(
      [...meta('og:description', 'twitter:description', 'description'), ...declared('description')][0] ?? '',
    ),
    image: firstUrl(
      [...meta(...IMAGE_NAMES), ...declared('image', 'url', 'contentUrl'), ...links('image_src')],
      base ?? canonicalUrl,
    ),
    language: firstLanguage([
      html?.lang,
      html?.['xml:lang'],
      ...meta('content-language', 'og:locale'),
      ...declared('inLanguage', 'alternateName'),
      page.headers['content-language'],
    ]),
    siteName: siteNames.find(Boolean) ?? null,
    publishedAt: firstTime([...declared('datePublished'), ...meta(...DATE_NAMES), ...times]),
  };
  return { metadata, linkedData };
}

function shownText(tag: Tag): string {
  return paragraphsOf(tag, isTextless)
    .map(({ text }) => text)
    .join(' ');
}

function firstUrl(candidates: string[], base: string | null): string | null {
  for (const candidate of candidates) {
    const url = candidate.trim() && webUrl(candidate.trim(), base ?? undefined);
    if (url) return url.href;
  }
  return null;
}

/** `www.courier.example` may sign its titles "courier.example" or "Courier". */
function hostNames(url: string): string[] {
  const host = webUrl(url)?.hostname.replace(/^www\./, '') ?? '';
  return [host, host.split('.', 1)[0] ?? ''];
}

/** ISO 8601 only, since 01/02/2026 is ambiguous. A time without a zone is read as UTC, wherever this runs. */
function firstTime(candidates: string[]): number | null {
  for (const candidate of candidates) {
    const [, day, time = '00:00', zone = 'Z'] =
      /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?([+-]\d\d:?\d\d)?)?/.exec(candidate.trim()) ?? [];
    const parsed = day ? Date.parse(`${day}T${time}${zone}`) : Number.NaN;
    if (parsed > 0) return parsed;
  }
  return null;
}
