import { decodeHTMLStrict } from 'entities/decode';

// Each pattern stops at the next "<" or runs to the end, so unclosed markup cannot make it search twice.
const UNSEEN = /<!--[\s\S]*?(?:-->|$)|<(script|style)[\s>][\s\S]*?(?:<\/\1\s*>|$)/gi;
const TAG = /<(?:\/?([a-z][\w:-]*)(?:[\s/](?:[^<>"]*"[^<"]*"){0,40}?[^<>"]*|\s[^<>]*)?|[!?][^<>]*)>/gi;
const INLINE = /^(a|abbr|b|cite|code|em|font|i|mark|q|s|small|span|strong|sub|sup|time|u|wbr)$/i;
/** Controls, direction overrides, soft hyphens and broken characters. Joiners stay: emoji and Persian need them. */
const INVISIBLE = /(?![\s\u0085])\p{Cc}|[\p{Cs}\u00AD\u200B\u202A-\u202E\u2066-\u2069\uFEFF\uFFFE\uFFFF]/gu;

/** What a reader would see of some HTML, on one line. */
export function plainText(html: string): string {
  const text = html.replace(UNSEEN, ' ').replace(TAG, (_tag, name = '') => (INLINE.test(name) ? '' : ' '));
  return plainLine(text);
}

/** The same for text that is not markup: "<" stays, but entities, which publishers escape once too often, do not. */
export function plainLine(text: string): string {
  const decoded = text.includes('&') ? decodeHTMLStrict(decodeHTMLStrict(text)) : text;
  return decoded
    .replace(INVISIBLE, '')
    .replace(/[\s\u0085]{2,}|[^\S ]|\u0085/g, ' ')
    .trim();
}
