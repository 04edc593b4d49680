import { parseJson } from '../../text/json.ts';
import { type Tag, textOf } from './tree.ts';

export type Thing = Record<string, unknown>;

/** Real blocks nest three or four deep on the way to the page's own node. */
const MAX_DEPTH = 8;

const OWN_PROPERTIES = ['@graph', 'mainEntity', 'mainEntityOfPage'];
const ARTICLE_TYPE = /(?:article|posting|report|review|recipe)$/i;

/** What is about something else: the site, its subscription offer, or a list of other pages. */
const OTHER_TYPE = /(?:website|organization|product|periodical|itemlist|listitem|breadcrumblist|person|offer)$/i;
const MEDIA_TYPE = /(?:image|video|audio)object$/i;

/** The JSON-LD nodes that describe this page, articles first. Articles that it merely lists are left out. */
export function readLinkedData(tags: Tag[], identity: { urls: string[]; title: string }): Thing[] {
  const things = tags
    .filter((tag) => tag.name === 'script' && tag.attributes.type?.toLowerCase().includes('ld+json'))
    .flatMap((tag) => thingsIn(parseLeniently(textOf(tag)), 0))
    .filter((thing) => !hasType(thing, OTHER_TYPE));
  const articles = things.filter(isArticle);
  if (articles.length === 0) return things;

  const paths = new Set(identity.urls.map(pathOf));
  const atThisUrl = articles.filter((article) => urlsOf(article).some((url) => paths.has(pathOf(url))));
  const withThisTitle = articles.filter(
    ({ headline }) => typeof headline === 'string' && headline !== '' && identity.title.includes(headline),
  );
  const unplaced = articles.filter((article) => urlsOf(article).length === 0 && article.headline === undefined);
  const named = [...atThisUrl, ...withThisTitle];
  const own = new Set([...(named.length > 0 ? named : articles.slice(0, 1)), ...unplaced]);
  return [...own, ...things.filter((thing) => !isArticle(thing) && !hasType(thing, MEDIA_TYPE))];
}

/** A property's values: JSON-LD allows one value or an array anywhere. */
export function valuesOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [value];
}

/** A property's strings, also where they are wrapped in a node under one of these keys. */
export function stringsOf(value: unknown, ...keys: string[]): string[] {
  return valuesOf(value)
    .flatMap((entry) => (isThing(entry) ? keys.map((key) => entry[key]) : [entry]))
    .filter((entry) => typeof entry === 'string');
}

export function isThing(value: unknown): value is Thing {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isArticle(thing: Thing): boolean {
  return hasType(thing, ARTICLE_TYPE);
}

function hasType(thing: Thing, pattern: RegExp): boolean {
  return stringsOf(thing['@type']).some((type) => pattern.test(type));
}

function thingsIn(value: unknown, depth: number): Thing[] {
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((entry) => thingsIn(entry, depth + 1));
  return isThing(value) ? [value, ...OWN_PROPERTIES.flatMap((key) => thingsIn(value[key], depth + 1))] : [];
}

function urlsOf(thing: Thing): string[] {
  return [thing.url, thing['@id'], thing.mainEntityOfPage].flatMap((value) => stringsOf(value, '@id', 'url'));
}

/** Sites name one page under several hosts and schemes, so only its path is compared. */
function pathOf(url: string): string {
  const path = URL.parse(url, 'https://site.invalid/')?.pathname ?? url;
  return path.endsWith('/') ? path.slice(0, -1) : path;
}

function parseLeniently(source: string): unknown {
  const json = source.replace(/\p{Cc}/gu, ' ');
  const whole = parseJson(json);
  if (whole !== undefined) return whole;
  // Templates leave CDATA wrappers and trailing commas.
  const start = json.search(/[[{]/);
  const end = Math.max(json.lastIndexOf('}'), json.lastIndexOf(']'));
  return parseJson(json.slice(start, end + 1).replace(/,(?= *[}\]])/g, '')) ?? salvage(json);
}

/** An unescaped quote in a headline breaks the JSON, but the access marker in it still counts. */
function salvage(json: string): Thing {
  const text = json.replaceAll('&quot;', '"');
  const type = /["']@type["'] *: *["'](\w+)/.exec(text)?.[1];
  const markers = [...text.matchAll(/isAccessibleForFree["']? *:[ "']*([\w:/.]+)/gi)];
  return { '@type': type, isAccessibleForFree: markers.map((marker) => marker[1]) };
}
