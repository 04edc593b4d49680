import { isBlock, isHeading, type Tag } from './tree.ts';

export interface Paragraph {
  text: string;
  /** The parts of the text, from 0 to 1, that are inside links and in italics. */
  linkShare: number;
  italicShare: number;
  kind: 'heading' | 'item' | 'quote' | 'text';
}

const INVISIBLE = /[\p{Cc}\p{Cs}\u00ad\u200b\u202a-\u202e\u2060\u2066-\u2069\ufeff]/gu;

const DENSE_SCRIPTS = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]+/gu;

/** About how many Latin characters say as much as one Chinese, Japanese or Korean one. */
const DENSE_CHARACTER_WEIGHT = 2.5;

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

/** How much a text says, in Latin characters. Counting words would call any text without spaces short. */
export function textSize(text: string): number {
  const dense = text.length - text.replace(DENSE_SCRIPTS, '').length;
  return text.length + dense * (DENSE_CHARACTER_WEIGHT - 1);
}
