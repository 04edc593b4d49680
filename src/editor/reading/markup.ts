import { isIPv4 } from 'node:net';
import { parse } from 'tldts';

interface Markup {
  /** A `domain` stands bare, as in Booking.com; a `link` has a scheme, `www.` or a path. */
  kind: 'link' | 'domain' | 'mention' | 'hashtag';
  text: string;
}

const ADDRESS_LIKE = /[a-z0-9][a-z0-9.:/_%?=&~+-]*/gi;
const RESERVED_SUFFIXES = ['example', 'test', 'invalid', 'localhost'];
const MENTION = /[@＠][\p{L}\p{N}_][\p{L}\p{N}_.-]*/gu;
/** "C#" and "#1" are not hashtags. */
const HASHTAG = /(?<![a-z0-9])[#＃]\p{N}*[\p{L}_][\p{L}\p{M}\p{N}_]*/giu;

/** Whatever a reader or an app could take for a link, a mention or a hashtag. */
export function findMarkup(text: string): Markup[] {
  return [
    ...(text.match(ADDRESS_LIKE) ?? []).flatMap(addressIn),
    ...(text.match(MENTION) ?? []).map((found): Markup => ({ kind: 'mention', text: withoutEndMark(found) })),
    ...(text.match(HASHTAG) ?? []).map((found): Markup => ({ kind: 'hashtag', text: found })),
  ];
}

function addressIn(run: string): Markup[] {
  const text = withoutEndMark(run);
  if (/:\/\/|^www\./i.test(text)) return [{ kind: 'link', text }];
  const domain = text.split(/[^a-z0-9.-]|\.\.+/i).find(isHost);
  if (!domain) return [];
  return text.includes(`${domain}/`) ? [{ kind: 'link', text }] : [{ kind: 'domain', text: domain }];
}

/** Only a real suffix counts, so that Node.js and U.S. do not. W.Va is a state, though `.va` is a suffix. */
function isHost(text: string): boolean {
  if (!text.includes('.') || /^(?:[A-Z]-)?[A-Z]\.[A-Z][a-z]$/.test(text)) return false;
  const { domain, isIcann, publicSuffix } = parse(text);
  return isIPv4(text) || (domain !== null && (isIcann === true || RESERVED_SUFFIXES.includes(publicSuffix ?? '')));
}

function withoutEndMark(text: string): string {
  return text.replace(/[.:?-]{1,3}$/, '');
}
