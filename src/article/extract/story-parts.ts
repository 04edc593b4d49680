import { textSize } from './paragraphs.ts';
import { type Tag, textOf } from './tree.ts';

/** A paragraph shorter than this, in characters, does not make its box a part of the story. */
const MIN_PARAGRAPH_SIZE = 80;

/** Boxes within these are separate stories or entries, however alike they look. */
const BOUNDARIES = new Set(['article', 'li', 'td', 'blockquote']);

interface Parts {
  boxes: Tag[];
  size: number;
}

/**
 * Many templates cut a story into like-named boxes, to put pictures and advertisements between them, and
 * Readability then takes the largest alone. This lifts the paragraphs of the weightiest such set into one box.
 */
export function joinStoryParts(root: Tag): Tag {
  const parents = new Map<Tag, Tag>();
  const sets: Parts[] = [];

  function visit(tag: Tag, byName: Map<string, Parts>) {
    let size = 0;
    for (const child of tag.children) {
      if (typeof child === 'string') continue;
      parents.set(child, tag);
      if (child.name === 'p') size += proseSize(child);
      else visit(child, BOUNDARIES.has(child.name) ? new Map() : byName);
    }
    if (size === 0) return;
    const name = tag.attributes.class ?? '';
    const parts = byName.get(name) ?? { boxes: [], size: 0 };
    if (parts.boxes.push(tag) === 1) sets.push(parts);
    parts.size += size;
    if (name) byName.set(name, parts);
  }

  visit(root, new Map());
  const boxes = sets.sort((a, b) => b.size - a.size)[0]?.boxes ?? [];
  if (boxes.length < 2) return root;

  const boxesWithin = new Map<Tag, number>();
  for (const box of boxes) {
    for (let tag: Tag | undefined = box; tag; tag = parents.get(tag)) {
      boxesWithin.set(tag, (boxesWithin.get(tag) ?? 0) + 1);
    }
  }

  function lift(node: Tag | string): (Tag | string)[] {
    if (typeof node === 'string' || !boxesWithin.has(node)) return [node];
    const children = node.children.flatMap(lift);
    // The space keeps the last word of one box from running into the first of the next.
    return boxesWithin.get(node) === boxes.length ? [{ ...node, children }] : [...children, ' '];
  }

  return { ...root, children: root.children.flatMap(lift) };
}

function proseSize(paragraph: Tag): number {
  const size = textSize(textOf(paragraph).trim());
  return size < MIN_PARAGRAPH_SIZE ? 0 : size;
}
