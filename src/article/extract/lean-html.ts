import { escapeUTF8 } from 'entities/escape';
import { MAX_CONTENT_ELEMENTS, PageLimitError } from '../limits.ts';
import { isBlock, type Tag } from './tree.ts';

/** Readability rereads an element's text once for each ancestor, so deeper containers are dissolved. */
const MAX_CONTAINER_DEPTH = 24;

/** Leaves room under the deepest container for a list, its item and a link. */
const MAX_KEPT_DEPTH = MAX_CONTAINER_DEPTH + 6;

/** Moving a node costs a DOM a pass over its siblings, so more than this many are put in groups. */
const MAX_SIBLINGS = 600;
const GROUP_SIZE = 100;

/** Enough of a class list for Readability's hints, in characters. */
const MAX_NAME_LENGTH = 200;

const KEPT_INLINE = new Set(['a', 'em', 'i']);

/** Written as `div`: Readability drops some of these on sight, and any that is left here holds the story. */
const CONTAINERS = new Set(['div', 'body', 'center', 'form', 'aside', 'footer', 'header', 'figure', 'fieldset']);

/** A piece of the output, and whether there is a block in it. */
interface Written {
  html: string;
  hasBlock: boolean;
}

/**
 * The least HTML that gives Readability the same picture: blocks with their names, links and italics. It is also
 * well-formed XML, as Readability's own parser requires. Throws `PageLimitError` when too many elements remain.
 */
export function leanHtml(root: Tag): string {
  let elements = 0;

  function counted(html: string, hasBlock: boolean): Written[] {
    if (++elements > MAX_CONTENT_ELEMENTS) throw new PageLimitError(MAX_CONTENT_ELEMENTS, 'elements of content');
    return [{ html, hasBlock }];
  }

  function write(node: Tag | string, depth: number): Written[] {
    if (typeof node === 'string') return [{ html: escapeUTF8(node.replace(/\s+/g, ' ')), hasBlock: false }];
    if (node.name === 'br' || node.name === 'hr') return counted('<br/>', false);
    const block = isBlock(node.name);
    const name = keptName(node, depth);
    const pieces = joinTexts(node.children.flatMap((child) => write(child, name ? depth + 1 : depth)));
    const hasBlock = pieces.some((piece) => piece.hasBlock);
    if (pieces.every(({ html }) => html.trim() === '')) return block ? [{ html: ' ', hasBlock }] : pieces;
    if (!name && (hasBlock || !block)) return pieces;
    const written = name ?? 'p';
    const names = block && node.name !== 'body' ? namesOf(node) : '';
    return counted(
      `<${written}${names}>${inGroups(pieces, groupName(written, hasBlock))}</${written}>`,
      block || hasBlock,
    );
  }

  return `<html><body>${inGroups(write(root, 0), 'div')}</body></html>`;
}

/** Dissolved formatting leaves texts side by side, which are one node in a DOM. */
function joinTexts(pieces: Written[]): Written[] {
  const joined: Written[] = [];
  let text = '';
  for (const piece of pieces) {
    if (piece.html.startsWith('<')) {
      if (text !== '') joined.push({ html: text, hasBlock: false });
      joined.push(piece);
      text = '';
    } else {
      text += piece.html;
    }
  }
  return text === '' ? joined : [...joined, { html: text, hasBlock: false }];
}

function inGroups(pieces: Written[], name: string): string {
  const html = pieces.map((piece) => piece.html);
  if (html.length <= MAX_SIBLINGS) return html.join('');
  return Array.from({ length: Math.ceil(html.length / GROUP_SIZE) }, (_, group) => {
    return `<${name}>${html.slice(group * GROUP_SIZE, (group + 1) * GROUP_SIZE).join('')}</${name}>`;
  }).join('');
}

function groupName(parent: string, hasBlock: boolean): string {
  if (parent === 'table' || parent === 'tbody') return 'tbody';
  if (parent === 'tr') return 'tr';
  return hasBlock ? 'div' : 'span';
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

function namesOf({ attributes }: Tag): string {
  const names = [attributes.itemprop, attributes.class].filter(Boolean).join(' ');
  return names && ` class="${escapeUTF8(names.slice(0, MAX_NAME_LENGTH))}"`;
}
