import { webUrl } from '../../net/canonical.ts';
import { plainLine, plainText } from '../../text/plain.ts';
import { type PageDates, readDates, timesBesideHeadline } from './dates.ts';
import { agreedHeadline, type Headline, isSameTitle, readHeadlines } from './headline.ts';
import { isArticle, readLinkedData, stringsOf, type Thing } from './linked-data.ts';
import { type PageEntry, pathToHeadline, readEntries, shownText } from './outline.ts';
import { hasEntry, type Tag, textOf } from './tree.ts';

export interface Metadata extends PageDates {
  canonicalUrl: string | null;
  title: string;
  /** Every headline that the page gives. `title` is the one that most of them agree on. */
  headlines: Headline[];
  entries: PageEntry[];
  /** Whether the page declares itself a live blog. */
  isLive: boolean;
  description: string;
  /** The first of `images`. */
  image: string | null;
  images: string[];
  language: string | null;
  siteName: string | null;
}

/** Pages that mark every teaser as `h1` have their own among the first few. */
const MAX_HEADINGS = 5;

const IMAGE_NAMES = ['og:image:secure_url', 'og:image', 'og:image:url', 'twitter:image', 'twitter:image:src'];
const DATE_NAMES = [
  'datepublished',
  'og:published_time',
  'parsely-pub-date',
  'pubdate',
  'publishdate',
  'publish-date',
  'dc.date.issued',
  'dcterms.issued',
  'dc.date',
  'date',
];
const MODIFIED_NAMES = ['article:modified_time', 'og:updated_time', 'datemodified'];

const UNDETERMINED_LANGUAGES = new Set(['und', 'mul', 'zxx']);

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

/** What a page says about itself, the JSON-LD nodes in which it does, and where it shows its headline. */
export function readMetadata(
  { root, tags }: { root: Tag; tags: Tag[] },
  page: { url: string; headers: Record<string, string> },
): { metadata: Metadata; linkedData: Thing[]; headlinePath: Tag[] } {
  const meta = (...names: string[]) => metaValues(tags, ...names);
  const named = (name: string) => tags.filter((tag) => tag.name === name);
  const links = (rel: string) =>
    named('link').flatMap((tag) => (hasEntry(tag, 'rel', rel) && tag.attributes.href) || []);

  const [base = null] = webUrls([...named('base').flatMap((tag) => tag.attributes.href ?? []), page.url], page.url);
  const [canonicalUrl = null] = webUrls([...links('canonical'), ...meta('og:url')], base);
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
  const times = (property: string) =>
    tags.flatMap((tag) => (hasEntry(tag, 'itemprop', property) && tag.attributes.datetime) || []);
  const html = named('html')[0]?.attributes;

  const headlines = readHeadlines({
    titles: [
      ...new Set(socialTitles.slice(0, MAX_HEADINGS)),
      ...declared('headline').slice(0, 1).map(plainText),
      tabTitle,
    ],
    headings,
    siteNames: [...siteNames, ...hostNames(canonicalUrl ?? page.url)],
  });
  const title = agreedHeadline(headlines);
  const headlinePath = pathToHeadline(root, (text) => text !== '' && isSameTitle(text, title));
  const images = webUrls(
    [...meta(...IMAGE_NAMES), ...declared('image', 'url', 'contentUrl'), ...links('image_src')],
    base ?? canonicalUrl,
  );
  const ofPage = (property: string) => linkedData.flatMap((thing) => stringsOf(thing[property]));

  const metadata = {
    canonicalUrl,
    title,
    headlines,
    entries: [
      ...readEntries(root, [page.url, canonicalUrl ?? page.url]),
      ...linkedData
        .flatMap((thing) => stringsOf(thing.liveBlogUpdate, 'headline'))
        .map((heading) => ({ heading: plainText(heading), isLink: false })),
    ],
    isLive: ofPage('@type').includes('LiveBlogPosting'),
    description: plainText(
      [...meta('og:description', 'twitter:description', 'description'), ...declared('description')][0] ?? '',
    ),
    image: images[0] ?? null,
    images,
    language: firstLanguage([
      html?.lang,
      html?.['xml:lang'],
      ...meta('content-language', 'og:locale'),
      ...declared('inLanguage', 'alternateName'),
      page.headers['content-language'],
    ]),
    siteName: siteNames.find(Boolean) ?? null,
    ...readDates({
      published: [
        [...declared('datePublished'), ...meta('article:published_time')],
        [...meta(...DATE_NAMES), ...times('datepublished')],
        [...ofPage('datePublished'), ...timesBesideHeadline(headlinePath)],
      ],
      modified: [...declared('dateModified'), ...meta(...MODIFIED_NAMES), ...times('datemodified')],
      url: page.url,
    }),
  };
  return { metadata, linkedData, headlinePath };
}

function webUrls(candidates: string[], base: string | null): string[] {
  const urls = candidates.flatMap((text) => (text.trim() && webUrl(text.trim(), base ?? undefined)?.href) || []);
  return [...new Set(urls)];
}

/** `www.courier.example` may sign its titles "courier.example" or "Courier". */
function hostNames(url: string): string[] {
  const host = webUrl(url)?.hostname.replace(/^www\./, '') ?? '';
  return [host, host.split('.', 1)[0] ?? ''];
}

/** The first value that names a language, as a canonical BCP 47 tag. Open Graph writes `en_GB`; headers list several. */
export function firstLanguage(values: (string | undefined)[]): string | null {
  return values.map(languageTag).find((tag) => tag !== undefined) ?? null;
}

function languageTag(value = ''): string | undefined {
  const written = value.split(/[,;]/, 1)[0]?.trim().replaceAll('_', '-') ?? '';
  // "english" is well formed by the grammar, but only codes of two or three letters are assigned.
  if (!/^[a-z]{2,3}(?:-|$)/i.test(written)) return undefined;
  try {
    const { language, baseName } = new Intl.Locale(written);
    return !language || UNDETERMINED_LANGUAGES.has(language) ? undefined : baseName;
  } catch {
    return undefined;
  }
}
