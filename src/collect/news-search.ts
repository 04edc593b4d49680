import { shippedList } from '../text/file.ts';

const SEARCH_URL = 'https://news.google.com/rss/search';
const HOURS_A_DAY = 24;

/** The feed of a Google News search, in the edition nearest to the language. Undefined if it has no edition. */
export function searchAddress(phrase: string, settings: { language: string; maxAgeHours: number }): string | undefined {
  const edition = editionFor(settings.language);
  if (!edition) return undefined;
  const { language, country } = edition;
  // A search gives its 100 most relevant results of any age, so without a span most would be too old to post.
  const hasSpan = /\b(?:when|after):/.test(phrase);
  const q = hasSpan ? phrase : `${phrase} when:${Math.ceil(settings.maxAgeHours / HOURS_A_DAY)}d`;
  const [base = ''] = language.split('-');
  const hl = ['en', 'pt', 'zh'].includes(base) ? `${base}-${country}` : language;
  return `${SEARCH_URL}?${new URLSearchParams({ q, hl, gl: country })}&ceid=${country}:${language}`;
}

/** What a Google News search feed looks for, without its span. */
export function searchPhrase(url: string): string | undefined {
  const phrase = url.startsWith(`${SEARCH_URL}?`) ? new URL(url).searchParams.get('q') : null;
  return phrase?.replace(/\s+when:\d+\w$/, '');
}

/** The name of a search's feed, or null for any other feed. */
export function searchTitle(url: string): string | null {
  const phrase = searchPhrase(url);
  return phrase ? `Google News: ${phrase}` : null;
}

function editionFor(tag: string): { language: string; country: string } | undefined {
  const { language, script, region } = new Intl.Locale(tag).maximize();
  const wanted = language === 'nb' || language === 'nn' ? 'no' : language;
  const editions = shippedList('google-news-editions.txt')
    .map((line) => line.split(' '))
    .flatMap(([name = '', ...countries]) => countries.map((country) => ({ language: name, country })))
    .filter((edition) => edition.language.split('-')[0] === wanted);
  return (
    editions.find(({ country }) => country === region) ??
    editions.find(
      (edition) => edition.language === `${wanted}-${script}` || edition.language === `${wanted}-${region}`,
    ) ??
    editions[0]
  );
}
