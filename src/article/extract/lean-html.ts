import { escapeAttribute, escapeText } from 'entities/escape';
import { MAX_CONTENT_ELEMENTS, PageLimitError } from '../limits.ts';
import { isBlock } from './tag-kinds.ts';
import type { Tag } from './tree.ts';

/** Readability rereads an element's text once for each ancestor, so deeper containers are dissolved. */
const MAX_KEPT_DEPTH = 24;

/** Enough of a class list for Readability's hints, in characters. */
const MAX_NAME_LENGTH = 200;

const KEPT_INLINE = new Set(['a', 'em', 'i']);
const RENAMED_TO_DIV = new Set(['body', 'center', 'form', 'aside', 'footer', 'header', 'figure', 'fieldset']);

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
    const kept = (block || KEPT_INLINE.has(node.name)) && (depth < MAX_KEPT_DEPTH || node.name === 'p');
    const inner = node.children.map((child) => write(child, kept ? depth + 1 : depth)).join('');
    if (inner.trim() === '') return block ? ' ' : inner;
    if (!kept) return block && !inner.endsWith('>') ? counted(`<p>${inner}</p>`) : inner;
    const name = RENAMED_TO_DIV.has(node.name) ? 'div' : node.name;
    return counted(`<${name}${block && node.name !== 'body' ? namesOf(node) : ''}>${inner}</${name}>`);
  }

  return `<!doctype html><body>${write(root, 0)}`;
}

function namesOf({ attributes }: Tag): string {
  const names = [attributes.itemprop, attributes.id, attributes.class].filter(Boolean).join(' ');
  return names && ` class="${escapeAttribute(names.slice(0, MAX_NAME_LENGTH))}"`;
}
