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
