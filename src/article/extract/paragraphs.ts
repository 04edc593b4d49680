import { isBlock, isHeading } from './tag-kinds.ts';
import type { Tag } from './tree.ts';

export interface Paragraph {
  text: string;
  /** The parts of the text, from 0 to 1, that are inside links and in italics. */
  linkShare: number;
  italicShare: number;
  kind: 'heading' | 'item' | 'quote' | 'text';
}

const INVISIBLE = /[\p{Cc}\p{Cs}\u00ad\u200b\u202a-\u202e\u2060\u2066-\u2069\ufeff]/gu;

function tidy(text: string): string {
  return text
    .replace(INVISIBLE, (character) => (/[\t-\r]/.test(character) ? ' ' : ''))
    .replace(/\s+/g, ' ')
    .trim();
}

/** The text under `root`, split where a browser would start a new line, so that no words are glued together. */
export function paragraphsOf(root: Tag, skip: (tag: Tag) => boolean = () => false): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  let line = { text: '', all: 0, linked: 0, italic: 0 };

  function endLine(kind: Paragraph['kind']) {
    const text = tidy(line.text);
    if (text) paragraphs.push({ text, kind, linkShare: line.linked / line.all, italicShare: line.italic / line.all });
    line = { text: '', all: 0, linked: 0, italic: 0 };
  }

  function visit(tag: Tag, outer: Paragraph['kind'], linked: boolean, italic: boolean) {
    const kind = outer === 'quote' ? outer : (kindOf(tag.name) ?? outer);
    const isCell = tag.name === 'td' || tag.name === 'th';
    const breaks = tag.name === 'br' || (isBlock(tag.name) && !isCell);
    if (breaks) endLine(outer);
    for (const child of tag.children) {
      if (typeof child === 'string') {
        const length = child.trim().length;
        line.text += child;
        line.all += length;
        if (linked) line.linked += length;
        if (italic) line.italic += length;
      } else if (!skip(child)) {
        visit(child, kind, linked || child.name === 'a', italic || child.name === 'em' || child.name === 'i');
      }
    }
    if (breaks) endLine(kind);
    else if (isCell || tag.name === 'button') line.text += ' ';
  }

  visit(root, 'text', false, false);
  endLine('text');
  return paragraphs;
}

function kindOf(name: string): Paragraph['kind'] | undefined {
  if (isHeading(name)) return 'heading';
  if (name === 'li' || name === 'tr') return 'item';
  return name === 'blockquote' ? 'quote' : undefined;
}
