import { escapeAttribute, escapeText } from 'entities/escape';
import { MAX_CONTENT_ELEMENTS, PageLimitError } from '../limits.ts';
import { isBlock } from './tag-kinds.ts';
import type { Tag } from './tree.ts';

/** Readability rereads an element's text once for each ancestor, so deeper containers are dissolved. */
const MAX_CONTAINER_DEPTH = 24;

/** Leaves room under the deepest container for a list, its item and a link. */
const MAX_KEPT_DEPTH = MAX_CONTAINER_DEPTH + 6;

/** Enough of a class list for Readability's hints, in characters. */
const MAX_NAME_LENGTH = 200;

const KEPT_INLINE = new Set(['a', 'em', 'i']);

/** Written as `div`: Readability drops some of these on sight, and any that is left here holds the story. */
const CONTAINERS = new Set(['div', 'body', 'center', 'form', 'aside', 'footer', 'header', 'figure', 'fieldset']);

/**
 * The least HTML that gives Readability the same picture: blocks with their names, links and italics. jsdom's cost
 * is by the element and the attribute. Throws `PageLimitError` when too many elements remain.
 */
export function leanHtml(root: Tag): string {
  let elements = 0;

  function counted(html: string): string {
    if (++elements > MAX_CONTENT_ELEMENTS) throw new PageLimitError(MAX_CONTENT_ELEMENTS, 'elements of content');
    return html;
  }

  function write(node: Tag | string, depth: number): string {
    if (typeof node === 'string') return escapeText(node.replace(/\s+/g, ' '));
    if (node.name === 'br' || node.name === 'hr') return counted('<br>');
    const block = isBlock(node.name);
    const name = keptName(node, depth);
    const inner = node.children.map((child) => write(child, name ? depth + 1 : depth)).join('');
    if (inner.trim() === '') return block ? ' ' : inner;
    if (name) return counted(`<${name}${block && node.name !== 'body' ? namesOf(node) : ''}>${inner}</${name}>`);
    return block && !holdsBlock(node) ? counted(`<p>${inner}</p>`) : inner;
  }

  return `<!doctype html><body>${write(root, 0)}`;
}

function keptName(tag: Tag, depth: number): string | undefined {
  if (!isBlock(tag.name) && !KEPT_INLINE.has(tag.name)) return undefined;
  if (depth >= (CONTAINERS.has(tag.name) ? MAX_CONTAINER_DEPTH : MAX_KEPT_DEPTH) || isNeedlessWrapper(tag))
    return undefined;
  return CONTAINERS.has(tag.name) ? 'div' : tag.name;
}

/** Readability would drop a quoted post for the name of the box around it, such as `social-embed`. */
function isNeedlessWrapper(tag: Tag): boolean {
  if (!CONTAINERS.has(tag.name)) return false;
  const [only, ...others] = tag.children.filter((child) => typeof child !== 'string' || child.trim() !== '');
  return typeof only === 'object' && others.length === 0 && (only.name === 'blockquote' || isNeedlessWrapper(only));
}

function holdsBlock(tag: Tag): boolean {
  return tag.children.some((child) => typeof child !== 'string' && (isBlock(child.name) || holdsBlock(child)));
}

function namesOf({ attributes }: Tag): string {
  const names = [attributes.itemprop, attributes.id, attributes.class].filter(Boolean).join(' ');
  return names && ` class="${escapeAttribute(names.slice(0, MAX_NAME_LENGTH))}"`;
}
