import { parse } from 'tldts';
import { MAX_TAG_CODE_UNITS } from '../config/post-form.ts';
import type { FacetFeature, StoredFacet } from '../store/posts.ts';
import { literal } from '../text/pattern.ts';

// Bluesky makes live only what has a facet. So a text's facets also record which of its links, mentions and hashtags
// were meant: whatever looks like one and has no facet came from a feed or a model, and stays plain.

export interface PostText {
  text: string;
  facets: StoredFacet[];
}

/** A stretch of a post's text. It is plain unless it has a feature. */
export interface Span {
  text: string;
  feature?: FacetFeature;
}

/** A link, mention or hashtag, and where it starts in code units. */
interface Mark extends Required<Span> {
  start: number;
}

const TAG = 'app.bsky.richtext.facet#tag';
const LINK = 'app.bsky.richtext.facet#link';
const MENTION = 'app.bsky.richtext.facet#mention';

const HASHTAG = /(?<=^|\s)([#＃])(?!\ufe0f)((?:(?!\u20e2)[^\s\u00ad\u2060\u200b-\u200d])+)/gu;

const OPENING = String.raw`(?<=^|[\s\p{Ps}\p{Pi}"'、。，：])`;
const DOMAIN = String.raw`(?:[a-z\d][a-z\d-]*\.)+[a-z][a-z\d-]*(?![\p{Script=Latin}\d_@-]|\.[a-z\d])`;
/** Chinese and Japanese put no space after a link, so their punctuation ends it. */
const LINK_CHARACTER = String.raw`[^\s<>"\u3000-\u303f\uff01-\uff0f\uff1a-\uff1f]`;
const HANDLE = new RegExp(`${OPENING}@(${DOMAIN})`, 'giu');
const ADDRESS = new RegExp(
  String.raw`(?<![a-z\d])https?://${LINK_CHARACTER}+|${OPENING}(${DOMAIN})(?:/${LINK_CHARACTER}*)?`,
  'giu',
);
const CLOSING_PUNCTUATION = /[.,;:!?…'\p{Pi}\p{Pf}]/u;
const OPENING_BRACKETS: Record<string, string> = { ')': '(', ']': '[' };

export function tagSpan(tag: string): Span {
  return { text: `#${tag}`, feature: { $type: TAG, tag } };
}

export function tagOf({ feature }: Span): string | undefined {
  return feature?.$type === TAG ? feature.tag : undefined;
}

export function linkOf({ feature }: Span): string | undefined {
  return feature?.$type === LINK ? feature.uri : undefined;
}

/** Offsets are in UTF-8 bytes, and include a hashtag's or a mention's sign. */
export function joinSpans(spans: Span[]): PostText {
  const facets: StoredFacet[] = [];
  let byteStart = 0;
  for (const { text, feature } of spans) {
    const byteEnd = byteStart + Buffer.byteLength(text);
    if (feature) facets.push({ index: { byteStart, byteEnd }, features: [feature] });
    byteStart = byteEnd;
  }
  return { text: spans.map(({ text }) => text).join(''), facets };
}

export function spansOf(post: PostText): Span[] {
  return cutAt(post.text, marksOf(post));
}

/** A post without the hashtags that it ends on, and those tags. */
export function splitClosingTags(spans: Span[]): { body: Span[]; tags: string[] } {
  const end = spans.findLastIndex((span) => tagOf(span) === undefined && span.text.trim() !== '') + 1;
  const body = spans.slice(0, end).map((span, at) => (at === end - 1 ? { ...span, text: span.text.trimEnd() } : span));
  return { body, tags: spans.slice(end).flatMap((span) => tagOf(span) ?? []) };
}

/**
 * The operator's text, with its links, mentions and hashtags live. If it is an edit of `earlier`, those that were plain
 * there stay plain, wherever they have been moved to.
 */
export function typedSpans(text: string, earlier?: PostText): Span[] {
  const marks = findMarks(text);
  return cutAt(text, earlier ? withoutInherited(marks, text, earlier) : marks);
}

/** The handles that are mentioned and have yet to be looked up. */
export function mentionedHandles({ facets }: PostText): string[] {
  const named = facets.flatMap(({ features }) => features.flatMap((each) => (each.$type === MENTION ? each.did : [])));
  return [...new Set(named.filter((name) => !name.startsWith('did:')))];
}

/** The facets with each handle's DID in its place. As in Bluesky's own app, a handle that has none is left as text. */
export function withDids({ facets }: PostText, dids: Map<string, string>): StoredFacet[] {
  return facets.flatMap((facet): StoredFacet[] => {
    const [feature] = facet.features;
    if (feature?.$type !== MENTION || feature.did.startsWith('did:')) return [facet];
    const did = dids.get(feature.did);
    return did ? [{ ...facet, features: [{ ...feature, did }] }] : [];
  });
}

function cutAt(text: string, marks: Mark[]): Span[] {
  const spans: Span[] = [];
  let end = 0;
  for (const { start, ...span } of marks.toSorted((one, other) => one.start - other.start)) {
    if (start < end) continue;
    spans.push({ text: text.slice(end, start) }, span);
    end = start + span.text.length;
  }
  return [...spans, { text: text.slice(end) }].filter((span) => span.text !== '');
}

function marksOf({ text, facets }: PostText): Mark[] {
  const bytes = Buffer.from(text);
  return facets.flatMap(({ index: { byteStart, byteEnd }, features: [feature] }) => {
    const start = bytes.toString('utf8', 0, byteStart).length;
    return feature ? [{ start, text: bytes.toString('utf8', byteStart, byteEnd), feature }] : [];
  });
}

function findMarks(text: string): Mark[] {
  return [...findHashtags(text), ...findMentions(text), ...findLinks(text)];
}

/** Just those that Bluesky's own app would find. */
function findHashtags(text: string): Mark[] {
  return [...text.matchAll(HASHTAG)].flatMap(({ 1: sign, 2: word = '', index: start }) => {
    const characters = [...word];
    const tag = characters.slice(0, characters.findLastIndex((character) => /\P{P}/u.test(character)) + 1).join('');
    const isTag = /[^\d\p{P}]/u.test(tag) && tag.length <= MAX_TAG_CODE_UNITS;
    return isTag ? [{ start, text: sign + tag, feature: { $type: TAG, tag } }] : [];
  });
}

/** Bluesky's development servers give out handles under `.test`. */
function findMentions(text: string): Mark[] {
  return [...text.matchAll(HANDLE)].flatMap(({ 0: mention, 1: name = '', index: start }) => {
    const handle = name.toLowerCase();
    const isHandle = isPublicDomain(handle) || handle.endsWith('.test');
    return isHandle ? [{ start, text: mention, feature: { $type: MENTION, did: handle } }] : [];
  });
}

/** A bare domain counts only under a real top-level domain, so that Node.js is no link. */
function findLinks(text: string): Mark[] {
  return [...text.matchAll(ADDRESS)].flatMap(({ 0: address, 1: bareDomain, index: start }) => {
    const link = withoutClosingPunctuation(address);
    const uri = bareDomain ? `https://${link}` : link;
    const isLink = URL.canParse(uri) && (!bareDomain || isPublicDomain(bareDomain));
    return isLink ? [{ start, text: link, feature: { $type: LINK, uri } }] : [];
  });
}

function isPublicDomain(name: string): boolean {
  return parse(name).isIcann === true;
}

/** A closing bracket belongs to the link only if the link opened it, as Wikipedia's do. */
function withoutClosingPunctuation(link: string): string {
  const last = link.slice(-1);
  const opening = OPENING_BRACKETS[last];
  const isOutside = opening ? link.split(opening).length < link.split(last).length : CLOSING_PUNCTUATION.test(last);
  return isOutside ? withoutClosingPunctuation(link.slice(0, -1)) : link;
}

/**
 * Decides which links, mentions and hashtags of an edit are live. Each is matched to the most similar place in the
 * earlier text. If it was plain there, it stays plain. If it has no match, the operator typed it, and it is live.
 */
function withoutInherited(marks: Mark[], text: string, earlier: PostText): Mark[] {
  const pairs = marks.flatMap((mark) =>
    [...earlier.text.matchAll(patternFor(mark))].map(({ 0: { length }, index: place }) => {
      const likeness = commonLength(text, mark.start, earlier.text, place);
      return { mark, place, end: place + length, likeness };
    }),
  );
  const wereLive = marksOf(earlier);
  const inherited = new Map<Mark, Mark[]>();
  const taken = new Set<number>();
  for (const { mark, place, end } of pairs.sort((one, other) => other.likeness - one.likeness)) {
    if (inherited.has(mark) || taken.has(place)) continue;
    taken.add(place);
    const live = wereLive.find(({ start, text }) => start <= place && end <= start + text.length);
    // Bluesky's app shortens a link's text, so only the earlier facet knows where it leads.
    const isUnchanged = live?.start === place && withoutClosingPunctuation(live.text) === mark.text;
    inherited.set(mark, live ? [isUnchanged ? { ...mark, feature: live.feature } : mark] : []);
  }
  return marks.flatMap((mark) => inherited.get(mark) ?? mark);
}

/** Finds a mark by its opening, since words that follow with no space between can change without making it another. */
function patternFor({ text, feature }: Mark): RegExp {
  if (feature.$type === TAG) {
    const [opening = text] = /^.(?:[\p{L}\p{M}\p{N}_]|-(?=[\p{L}\p{N}]))+/u.exec(text) ?? [];
    return new RegExp(String.raw`${literal(opening)}(?![\p{L}\p{M}\p{N}])`, 'giu');
  }
  const [opening = text] = /^[!-~]+/.exec(text) ?? [];
  return new RegExp(String.raw`(?<![a-z\d])${literal(withoutClosingPunctuation(opening))}(?![a-z\d])`, 'giu');
}

/** For how many code units two texts agree, going both ways from a place in each. */
function commonLength(one: string, oneAt: number, other: string, otherAt: number): number {
  const agreeAt = (step: number) => one[oneAt + step] !== undefined && one[oneAt + step] === other[otherAt + step];
  let [before, after] = [0, 0];
  while (agreeAt(-before - 1)) before++;
  while (agreeAt(after)) after++;
  return before + after;
}
