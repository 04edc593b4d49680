import { readFileSync } from 'node:fs';
import { shippedPath } from './package.ts';
import { sumOf } from './sum.ts';

// A private feed's key may be anywhere in its address, under any name. So an address is shown by keeping only the
// parts that are plainly not keys: the host, the path's words, and the names of the query's parameters.

export const MASK = '[redacted]';

/** Also fits an address that is mistyped or lacks its scheme, since error messages quote those. */
const PARTS = /^([\w+.-]*:\/+)?(?:([^/?#]*)@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s;
/** Its feeds are public, and only the query tells one from another. */
const SEARCH_HOST = 'news.google.com';
const FILE_ENDING = /\.(?:rss2?|atom|xml|rdf|json|php|aspx?|html?|cms)$/i;
/** A language code, a page size or a small section number. */
const TINY_VALUE = /^(?:[a-z]{0,2}|\d{1,3})$/;
const MAX_VALUE_WORDS = 3;
/** A shorter run of letters and digits cannot be a key by itself. */
const MIN_KEY_CHARACTERS = 6;
/** Anything shorter also turns up by chance, in other addresses and in messages. */
const MIN_UNMISTAKABLE_KEY_CHARACTERS = 12;
/** Sites number their sections and blogs, seldom with more digits than this. */
const MAX_SECTION_DIGITS = 9;
const MAX_ODDITIES = 1;
const MIN_WORD_LETTERS = 3;
const USUAL_LETTERS = /rss|xml|html|news/gi;
const ONE_SOUND = /sch|[cgpstw]h|ck|ng|[crst]z|s[pt]|([^aeiouy])\1/g;
/** Pairs that hardly occur in European languages, and three consonants that do not end in l, r or s. */
const UNSAYABLE =
  /q(?=[^ua])|[jvz](?=[^aeiouy])|x(?=[^aeiouycpt])|[^aeiouylnrs](?=[jqxzv])|[^aeiouylnrs](?=[^aeiouy][^aeiouylrs])|[^aeiouy](?=[^aeiouy]{4})|[iuy](?=[hjwyq])/g;

/** A feed's address as it may be logged, reported or exported. */
export function shownAddress(address: string): string {
  const [, scheme = '', login, host = '', path = '', query, fragment] = PARTS.exec(address) ?? [];
  const isSearch = host === SEARCH_HOST;
  return [
    scheme,
    login === undefined ? '' : `${MASK}@`,
    host,
    isSearch ? path : path.split('/').map(shownSegment).join('/'),
    query === undefined ? '' : `?${isSearch ? query : query.split('&').map(shownParameter).join('&')}`,
    fragment ? `#${MASK}` : '',
  ].join('');
}

/** A message about a feed, which may quote the feed's answer or an address next to it. */
export function withoutFeedSecrets(message: string, address: string): string {
  const shown = message.replace(/https?:\/\/[^\s"<>]*[^\s"<>.,:;)]/gi, shownAddress);
  return keysIn(address).reduce((rest, key) => rest.replaceAll(key, MASK), shown);
}

/** A paid feed may add its subscriber's key to each article's link, which would then be posted. */
export function withoutKeyParameters(link: string, keys: string[]): string {
  const url = keys.length > 0 ? URL.parse(link) : null;
  if (!url) return link;
  const parameters = url.search.slice(1).split('&');
  const kept = parameters.filter((parameter) => !keys.some((key) => decoded(parameter).includes(key)));
  return kept.length === parameters.length ? link : Object.assign(url, { search: kept.join('&') }).href;
}

/** The parts of an address that are unmistakably keys, as written and decoded. */
export function keysIn(address: string): string[] {
  const [, , login = '', host, path = '', query = ''] = PARTS.exec(address) ?? [];
  if (host === SEARCH_HOST) return [];
  const segments = path.split('/').map((segment) => segment.replace(FILE_ENDING, ''));
  const values = query.split('&').map((parameter) => parameter.slice(parameter.indexOf('=') + 1));
  return [...login.split(':'), ...[...segments, ...values].filter((part) => !readsAsWords(part))]
    .filter((key) => key.length >= MIN_UNMISTAKABLE_KEY_CHARACTERS)
    .flatMap((key) => [key, decoded(key)]);
}

function shownSegment(segment: string): string {
  return readsAsWords(segment) ? segment : MASK + (FILE_ENDING.exec(segment)?.[0] ?? '');
}

/** People choose their own passwords, so in a query it is not enough that a value looks like a word. */
function shownParameter(parameter: string): string {
  const [, name = '', value = ''] = /^([^=]*=(?!=))?(.*)$/s.exec(parameter) ?? [];
  if (!readsAsWords(name)) return MASK;
  const words = decoded(value)
    .toLowerCase()
    .split(/[\s,+/_-]/);
  const isPlain = words.length <= MAX_VALUE_WORDS && words.every((word) => TINY_VALUE.test(word) || isFeedWord(word));
  return name + (isPlain ? value : MASK);
}

let feedWords: Set<string> | undefined;

function isFeedWord(word: string): boolean {
  feedWords ??= new Set(readFileSync(shippedPath('data/feed-words.txt'), 'utf8').replace(/#.*/g, '').split(/\s+/));
  return feedWords.has(word);
}

/** True of `world-news`, `HomePage.xml` and `france24`, and false of what a machine drew at random. */
function readsAsWords(part: string): boolean {
  const runs =
    decoded(part)
      .replace(FILE_ENDING, '')
      .replace(USUAL_LETTERS, '-')
      .match(/[a-z\d]+/gi) ?? [];
  const whole = runs.join('');
  if (whole.length < MIN_KEY_CHARACTERS) return true;
  if (whole.replace(/\D/g, '').length > MAX_SECTION_DIGITS || /^(?=.*\d)(?=.*[a-f])[\da-f]+$/i.test(whole))
    return false;
  return sumOf(runs, oddities) <= MAX_ODDITIES;
}

/** Counts what names seldom have and random characters often do. One abbreviation or one number is usual. */
function oddities(run: string): number {
  const pieces = run.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const innerNumbers = pieces.slice(1, -1).filter((piece) => /\d/.test(piece));
  const words = pieces.filter((piece) => !/\d/.test(piece)).map((piece) => piece.toLowerCase());
  const scraps = pieces.length > 1 ? words.filter(({ length }) => length < MIN_WORD_LETTERS) : [];
  const clusters = words.flatMap((word) => word.replace(ONE_SOUND, 's').match(UNSAYABLE) ?? []);
  return innerNumbers.length + scraps.length + clusters.length;
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
