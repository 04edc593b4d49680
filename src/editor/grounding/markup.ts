import { parse } from 'tldts';

export interface Markup {
  /** A `domain` stands bare, as in Booking.com; a `link` has a scheme, `www.` or a path. */
  kind: 'link' | 'domain' | 'mention' | 'hashtag';
  text: string;
}

const ADDRESS_LIKE = /[a-z0-9][a-z0-9.:/_%?=&~+-]*/gi;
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
  if (!text.includes('.')) return [];
  const { domain, isIcann, isIp } = parse(text);
  if (text.includes('/') && (isIp || (domain && /\.[a-z]{2,}$/.test(domain) && isIcann)))
    return [{ kind: 'link', text }];
  return domain && isIcann ? [{ kind: 'domain', text }] : [];
}

function withoutEndMark(text: string): string {
  return text.replace(/[.:?-]{1,3}$/, '');
}
