import { graphemes } from '../text/length.ts';

// Lone surrogates, controls that are not white space, and the invisible characters that reorder or disguise text.
// Joiners and direction marks stay: emoji, Persian and Hebrew are spelt with them.
const UNPRINTABLE = /\p{Cs}|[^\P{Cc}\t-\r]|[\u00ad\u202a-\u202e\u2060-\u206f\ufeff\ufff9-\uffff]/gu;

/** The longest emoji takes 35. Past this, a character is a pile of marks or joiners, and only its base is kept. */
const MAX_GRAPHEME_BYTES = 64;

/** Outside text as it is safe to show, on one line. */
export function printableLine(text: string): string {
  return printable(text).replace(/\s+/g, ' ').trim();
}

/** The same for what the operator wrote, which keeps its line breaks. Its ends are not trimmed. */
export function printableLines(text: string): string {
  return printable(text.replace(/\r\n?/g, '\n'))
    .replace(/[^\S\n]+/g, ' ')
    .replace(/ ?\n ?/g, '\n');
}

function printable(text: string): string {
  const visible = text.replaceAll('\u0085', ' ').replace(UNPRINTABLE, '');
  return Array.from(graphemes(visible), withoutPile).join('');
}

function withoutPile(grapheme: string): string {
  const [base = ''] = grapheme;
  return Buffer.byteLength(grapheme) > MAX_GRAPHEME_BYTES ? base : grapheme;
}
