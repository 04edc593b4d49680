import { Parser } from 'htmlparser2';
import { MAX_PAGE_BYTES, MAX_PAGE_DEPTH, MAX_PAGE_ELEMENTS, PageLimitError } from '../limits.ts';

/** An element as plain data, far cheaper to build and walk than a DOM. Strings are its decoded text. */
export interface Tag {
  name: string;
  attributes: Record<string, string | undefined>;
  children: (Tag | string)[];
}

interface PageTree {
  root: Tag;
  /** Every element, in document order. */
  tags: Tag[];
}

/** Throws `PageLimitError` as soon as the page is past a limit. */
export function parseTree(html: string): PageTree {
  if (Buffer.byteLength(html) > MAX_PAGE_BYTES) throw new PageLimitError(MAX_PAGE_BYTES, 'bytes');
  const root: Tag = { name: 'div', attributes: {}, children: [] };
  const tags: Tag[] = [];
  const ancestors: Tag[] = [];
  let current = root;

  new Parser({
    onopentag(name, attributes) {
      const tag: Tag = { name, attributes, children: [] };
      if (tags.push(tag) > MAX_PAGE_ELEMENTS) throw new PageLimitError(MAX_PAGE_ELEMENTS, 'elements');
      if (ancestors.push(current) > MAX_PAGE_DEPTH) throw new PageLimitError(MAX_PAGE_DEPTH, 'levels of nesting');
      current.children.push(tag);
      current = tag;
    },
    onclosetag() {
      current = ancestors.pop() ?? root;
    },
    ontext(text) {
      // The parser reports each entity as a piece of its own.
      const last = current.children.length - 1;
      if (typeof current.children[last] === 'string') current.children[last] += text;
      else current.children.push(text);
    },
  }).end(html);
  return { root, tags };
}

export function textOf(node: Tag | string): string {
  return typeof node === 'string' ? node : node.children.map(textOf).join('');
}

/** Whether an attribute that holds a list, such as `rel` or `itemprop`, has this lower-case entry. */
export function hasEntry(tag: Tag, attribute: string, entry: string): boolean {
  return tag.attributes[attribute]?.toLowerCase().split(/\s+/).includes(entry) ?? false;
}

function names(list: string): Set<string> {
  return new Set(list.split(/\s+/));
}

const BLOCKS = names(`address article aside blockquote body caption center dd details dialog div dl dt fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre section summary table
  tbody td tfoot th thead tr ul`);

const TEXTLESS = names(`audio canvas datalist embed iframe img input link meta noembed noframes noscript object
  option picture rp rt script select style svg template textarea title video`);

const DELETED = names('del s strike');

const FURNITURE = names('footer menu nav');
const FURNITURE_ROLES = names('contentinfo menu menubar navigation search');

const HIDING_CLASS = /(?:^|\s)(?:hidden|hide|d-none|is-hidden)(?:\s|$)/;
const SCREEN_READER_CLASS = /(?:^|\s)(?:sr-only|screen-reader-text|visually-?hidden)(?:\s|$)/;
const RESPONSIVE_CLASS = /:|\bd-(?:sm|md|lg|xl)-/;

export function isBlock(name: string): boolean {
  return BLOCKS.has(name);
}

export function isHeading(name: string): boolean {
  return /^h[1-6]$/.test(name);
}

/** Holds nothing that a browser would show as running text, or only what the publisher has struck out. */
export function isTextless(tag: Tag): boolean {
  return TEXTLESS.has(tag.name) || DELETED.has(tag.name) || /line-through/i.test(tag.attributes.style ?? '');
}

/** The same on every page of a site, so it says nothing about this one. */
export function isFurniture(tag: Tag): boolean {
  return FURNITURE.has(tag.name) || FURNITURE_ROLES.has(tag.attributes.role ?? '');
}

export function isHidden({ name, attributes }: Tag): boolean {
  // Some sites hide the whole document until a script has run.
  if (name === 'html' || name === 'body') return false;
  // "hidden md:block" is hidden on small screens only.
  const classes = attributes.class ?? '';
  if ((HIDING_CLASS.test(classes) || SCREEN_READER_CLASS.test(classes)) && !RESPONSIVE_CLASS.test(classes)) return true;
  const style = attributes.style?.toLowerCase().replace(/\s+/g, '') ?? '';
  return attributes.hidden !== undefined || /(?:^|;)(?:display:none|visibility:hidden)/.test(style);
}
