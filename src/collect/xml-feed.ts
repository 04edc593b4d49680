import RssParser from 'rss-parser';
import { webUrl } from '../net/canonical.ts';
import { plainLine, plainText } from '../text/plain.ts';
import type { Entry, FeedDocument } from './feed-document.ts';
import { BODY_FIELDS, DATE_FIELDS, FIELD_PREFIX, FIELDS, repairFeedXml } from './xml-repair.ts';

type Field = (typeof FIELDS)[number];
/** The parser gives an element without attributes as its bare text. */
type Fields = Partial<Record<`${typeof FIELD_PREFIX}${Field}`, (string | { _?: string; $: Record<string, string> })[]>>;
type Element = { text: string; attributes: Partial<Record<string, string>> };

/** Markup in an RSS title is told from prose about markup, such as "the <b> element", by being closed. */
const TITLE_MARKUP = /<\/(?:a|b|i|u|p|em|strong|span|font|cite|sub|sup)>|<br\s?\/>/i;
const IMAGE_FILE = /\.(?:jpe?g|png|webp|gif|avif)(?:$|\?)/i;

/** Reads RSS 0.9x, 1.0 and 2.0, and Atom. */
export async function readXmlFeed(xml: string, url: string | undefined): Promise<FeedDocument> {
  const item = FIELDS.map((name) => [FIELD_PREFIX + name, FIELD_PREFIX + name, { keepArray: true }]);
  const parser = new RssParser<object, Fields>({ customFields: { item } });
  const [channel = {}, ...items] = (await parser.parseString(repairFeedXml(xml, url))).items;
  return { title: titleOf(channel), siteUrl: pageLinks(channel)[0], entries: items.map(toEntry) };
}

function elements(fields: Fields, names: readonly Field[]): Element[] {
  const found: Element[] = [];
  for (const name of names) {
    for (const node of fields[`${FIELD_PREFIX}${name}`] ?? []) {
      if (typeof node === 'string') found.push({ text: node.trim(), attributes: {} });
      else found.push({ text: node._?.trim() ?? '', attributes: node.$ });
    }
  }
  return found;
}

function texts(fields: Fields, names: readonly Field[]): string[] {
  return elements(fields, names).map(({ text }) => text);
}

function toEntry(item: Fields): Entry {
  const [source] = elements(item, ['source', 'news:source']);
  const bodies = elements(item, BODY_FIELDS);
  const ids = elements(item, ['guid', 'id']).filter(({ text }) => /^https?:/i.test(text));
  const permalinks = ids
    .filter(({ attributes }) => attributes.ispermalink?.toLowerCase() !== 'false')
    .map(({ text }) => text);
  return {
    title: titleOf(item),
    base: bodies[0]?.attributes.base,
    links: [...texts(item, ['feedburner:origlink']), ...pageLinks(item), ...permalinks],
    spareLinks: ids.map(({ text }) => text),
    categories: elements(item, ['category', 'dc:subject']).map(({ text, attributes }) => attributes.term ?? text),
    dates: texts(item, DATE_FIELDS),
    bodies: bodies.map(({ text, attributes }) => (attributes.type === 'text' ? text.replaceAll('<', '&lt;') : text)),
    images: [...mediaImages(item), ...texts(item, ['news:image'])],
    source: source?.text ? { name: plainText(source.text), url: source.attributes.url } : undefined,
  };
}

function titleOf(fields: Fields): string {
  const title = elements(fields, ['title', 'dc:title']).find(({ text }) => text);
  if (!title) return '';
  const { type } = title.attributes;
  return (type ? type.includes('html') : TITLE_MARKUP.test(title.text)) ? plainText(title.text) : plainLine(title.text);
}

function address(written: string, { attributes: { base } }: Element): string {
  return (written && base && webUrl(written, base)?.href) || written;
}

function pageLinks(fields: Fields): string[] {
  const isPage = ({ attributes: { type = 'text/html' } }: Element) => type.includes('html');
  return elements(fields, ['link'])
    .filter(({ attributes: { rel = 'alternate' } }) => rel.toLowerCase() === 'alternate')
    .sort((a, b) => Number(isPage(b)) - Number(isPage(a)))
    .map((link) => address(link.attributes.href ?? link.text, link));
}

/** Widest first. */
function mediaImages(item: Fields): string[] {
  const attached = elements(item, ['link']).filter(({ attributes }) => attributes.rel === 'enclosure');
  const thumbnails = elements(item, ['media:thumbnail']);
  const media = elements(item, ['media:content', 'enclosure']);
  return [...[...media, ...attached].filter(isImage), ...thumbnails]
    .sort((a, b) => (Number(b.attributes.width) || 0) - (Number(a.attributes.width) || 0))
    .map((image) => address(image.attributes.url ?? image.attributes.href ?? '', image));
}

function isImage({ attributes: { type, medium, url, href } }: Element): boolean {
  return (medium ?? type)?.startsWith('image') ?? IMAGE_FILE.test(url ?? href ?? '');
}
