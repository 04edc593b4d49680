import { escapeUTF8 } from 'entities/escape';
import { type Handler, Parser } from 'htmlparser2';
import { webUrl } from '../net/canonical.ts';
import {
  FeedError,
  MAX_ENTITY_EXPANSION_CHARACTERS,
  MAX_FEED_DEPTH,
  MAX_FEED_ELEMENTS,
  MAX_FEED_ITEMS,
  MAX_FIELD_CHARACTERS,
  refuseOverLimit,
} from './feed-document.ts';
import { IMAGE_ATTRIBUTES } from './tags.ts';

export const BODY_FIELDS = ['description', 'summary', 'content:encoded', 'content', 'media:description'] as const;
export const DATE_FIELDS = [
  'pubdate',
  'published',
  'issued',
  'dc:date',
  'dcterms:created',
  'updated',
  'modified',
] as const;
const MEDIA_FIELDS = ['media:content', 'enclosure', 'media:thumbnail'] as const;
const LINE_FIELDS = [
  'title',
  'dc:title',
  'link',
  'feedburner:origlink',
  'guid',
  'id',
  'source',
  'news:source',
  'news:image',
  'category',
  'dc:subject',
] as const;
export const FIELDS = [...BODY_FIELDS, ...DATE_FIELDS, ...MEDIA_FIELDS, ...LINE_FIELDS];

/**
 * Put before each field's name, so that rss-parser hands the field over untouched. Left to itself it rejects a whole
 * Atom feed for one bad date, and takes quadratic time to strip a body that is full of "<".
 */
export const FIELD_PREFIX = 'field.';

const ROOTS = new Map<string, (items: string[]) => string>([
  ['rss', (items) => `<rss version="2.0"><channel>${wrap('item', items)}</channel></rss>`],
  ['rdf:rdf', (items) => `<rdf:RDF><channel/>${wrap('item', items)}</rdf:RDF>`],
  ['feed', (items) => `<feed>${wrap('entry', items)}</feed>`],
]);

const IS_FIELD = new Set<string>(FIELDS);
const IS_BODY = new Set<string>(BODY_FIELDS);
const IS_MEDIA = new Set<string>(MEDIA_FIELDS);
/** A field inside any other element, such as a channel's image or an entry's author, describes that element. */
const HOLDS_FIELDS = new Set([
  'rss',
  'channel',
  'feed',
  'item',
  'entry',
  'media:group',
  ...FIELDS.filter((name) => name !== 'source'),
]);
const ATTRIBUTES = ['href', 'rel', 'type', 'mode', 'url', 'medium', 'width', 'ispermalink', 'base', 'term'];
const BODY_ATTRIBUTES = ['href', 'width', 'height', ...IMAGE_ATTRIBUTES];
const CORE_PREFIX = /^(?:atom|a10|a|rss|ns\d):/;
/** Sections to leave as they are, then the two things that derail an XML parser: HTML's <br>, and a "<" in prose. */
const SLOPPY = /<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)|<br>|<(?![!?]|\/?[a-z_][^<>]*>)/gi;

type Attributes = Record<string, string>;

/**
 * Rewrites a feed, however sloppy, as well-formed XML that holds only the fields we read, each as flat text. The first
 * item holds the channel's own fields, since rss-parser keeps attributes only for items.
 */
export function repairFeedXml(xml: string, url: string | undefined): string {
  const repair = new Repair(url);
  const parser = new Parser(repair, { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true });
  // The parser is never ended: that would close the last item of a feed cut short, perhaps in the middle of its link.
  parser.write(
    expandEntities(xml).replace(SLOPPY, (found) => (found === '<' ? '&lt;' : found === '<br>' ? '<br/>' : found)),
  );
  return repair.result();
}

function wrap(name: string, contents: string[]): string {
  return contents.map((content) => `<${name}>${content}</${name}>`).join('');
}

function attributeText(attributes: Attributes, names: string[]): string {
  return names.map((name) => (attributes[name] ? ` ${name}="${escapeUTF8(attributes[name])}"` : '')).join('');
}

/** Quicker to write and to read than escapes, of which a body in HTML would be full. */
function characterData(text: string): string {
  return text && `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;
}

class Repair implements Partial<Handler> {
  private readonly open: { name: string; base: string | undefined }[] = [];
  private readonly items: string[] = [];
  private readonly url: string | undefined;
  private root: string | undefined;
  private isWhole = false;
  private elements = 0;
  private head = '';
  private item: string | undefined;
  private field: { name: string; attributes: Attributes; depth: number; text: string } | undefined;

  constructor(url: string | undefined) {
    this.url = url;
  }

  onopentag(written: string, attributes: Attributes): void {
    const name = written.replace(CORE_PREFIX, '');
    const parent = this.open.at(-1);
    const ownBase = attributes['xml:base'];
    const base = (ownBase && webUrl(ownBase, parent?.base ?? this.url)?.href) || parent?.base;
    this.open.push({ name, base });
    refuseOverLimit(this.open.length, MAX_FEED_DEPTH, 'levels of nesting');
    refuseOverLimit(++this.elements, MAX_FEED_ELEMENTS, 'elements');

    if (!this.root) {
      if (ROOTS.has(name)) this.root = name;
    } else if (name === 'item' || name === 'entry') {
      this.endItem();
      this.item = '';
    } else if (this.field && (IS_BODY.has(this.field.name) || !IS_FIELD.has(name))) {
      this.append(`<${name}${attributeText(attributes, BODY_ATTRIBUTES)}>`);
    } else if (
      IS_FIELD.has(name) &&
      HOLDS_FIELDS.has(parent?.name ?? '') &&
      !(name === 'source' && this.root === 'feed')
    ) {
      this.endField();
      this.field = { name, attributes: { ...attributes, base: base ?? '' }, depth: this.open.length, text: '' };
      if (IS_MEDIA.has(name) || attributes.href) this.endField();
    }
  }

  ontext(text: string): void {
    this.append(this.field?.attributes.type === 'xhtml' ? escapeUTF8(text) : text);
  }

  onclosetag(_written: string, isImplied: boolean): void {
    if (this.field?.depth === this.open.length) this.endField();
    const name = this.open.pop()?.name;
    if (!isImplied) this.append(`</${name}>`);
    if (name === 'item' || name === 'entry') this.endItem();
    if (name === this.root) this.isWhole = true;
  }

  result(): string {
    const build = ROOTS.get(this.root ?? '');
    if (!build) throw new FeedError('This is not an RSS, Atom or JSON feed. Check the address.');
    if (!this.isWhole && this.items.length === 0)
      throw new FeedError('The feed is cut short before its first item ends.');
    return build([this.head, ...this.items]);
  }

  private append(text: string): void {
    if (this.field) this.field.text += text.slice(0, MAX_FIELD_CHARACTERS - this.field.text.length);
  }

  private endField(): void {
    if (!this.field) return;
    const { name, attributes, text } = this.field;
    const tag = FIELD_PREFIX + name;
    const element = `<${tag}${attributeText(attributes, ATTRIBUTES)}>${characterData(text)}</${tag}>`;
    if (this.item === undefined) this.head += element;
    else this.item += element;
    this.field = undefined;
  }

  private endItem(): void {
    this.endField();
    if (this.item) this.items.push(this.item);
    this.item = undefined;
    refuseOverLimit(this.items.length, MAX_FEED_ITEMS, 'items');
  }
}

const DECLARATION = /<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
const REFERENCE = /&([\w.-]+);/g;

/** Expands the entities that a document declares for itself. Those that name a file or an address are never read. */
function expandEntities(xml: string): string {
  if (!xml.includes('<!ENTITY')) return xml;
  const rootAt = Math.max(0, xml.search(/<(?:\w+:)?(?:rss|feed|rdf)[\s>]/i));
  const declarations = [...xml.slice(0, rootAt).matchAll(DECLARATION)];
  const values = new Map(declarations.map(([, name, double, single]) => [name, double ?? single ?? '']));
  for (const [name, value] of values) {
    if ([...value.matchAll(REFERENCE)].some(([, inner]) => values.has(inner))) {
      throw new FeedError(`The feed's entity "${name}" expands to other entities, which is over the limit of 1 level.`);
    }
  }
  let expanded = 0;
  return xml.slice(rootAt).replace(REFERENCE, (reference, name) => {
    const value = values.get(name);
    expanded += value?.length ?? 0;
    refuseOverLimit(expanded, MAX_ENTITY_EXPANSION_CHARACTERS, 'characters of entity expansion');
    return value ?? reference;
  });
}
