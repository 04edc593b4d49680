import { isArticle, isThing, type Thing, valuesOf } from './extract/linked-data.ts';
import { metaValues } from './extract/metadata.ts';
import { paragraphsOf, textSize } from './extract/paragraphs.ts';
import { hasEntry, isFurniture, isHidden, isTextless, type Tag, textOf } from './extract/tree.ts';
import { wordingFinder } from './extract/wording.ts';

export const ACCESS_KINDS = ['free', 'metered', 'paywalled', 'blocked', 'unreadable'] as const;
export type Access = (typeof ACCESS_KINDS)[number];

/** All that is known about a page when its access is judged. */
interface Evidence {
  url: string;
  status: number;
  headers: Record<string, string>;
  html: string;
  root: Tag;
  tags: Tag[];
  linkedData: Thing[];
  title: string;
  /** The article's paragraphs. */
  body: string[];
}

export interface AccessVerdict {
  access: Access;
  /** Why the page is not free. */
  signal: string | null;
  /** An empty shell or a script redirect. Never true for a wall or a challenge, which are not to be evaded. */
  needsBrowser: boolean;
}

export function notFree(access: Exclude<Access, 'free'>, signal: string): AccessVerdict {
  return { access, signal, needsBrowser: false };
}

/** Sizes of text, in characters. The least that can be summarised: a brief has about 200. */
const MIN_ARTICLE_SIZE = 100;
/** The most that a challenge, error or loading page says. */
const MAX_STUB_SIZE = 600;
/** The most that a wall leaves showing. */
const MAX_TEASER_SIZE = 1500;

/** The longest title of a challenge page. One that is longer is the headline of a report on such pages. */
const MAX_CHALLENGE_TITLE_SIZE = 40;

const SCRIPT_REDIRECT = /\blocation(?:\.href)?\s{0,9}=[^=]|\blocation\.(?:replace|assign)\(/;
const WALL_BOX_NAME = /(?:pay|reg)-?wall/i;
const CONSENT_HOST = /^https?:\/\/(?:consent|guce|myprivacy)\./i;
const NOTICES_IN_PLACE_OF_TEXT: NoticeKind[] = ['challenge', 'consent', 'placeholder', 'missing'];

/** Challenge pages are small, so their marks are within this many characters of the top. */
const SEARCHED_CHARACTERS = 200_000;

const findSureHeader = wordingFinder('pages/challenge-headers.txt');
const findMark = wordingFinder('pages/challenge-marks.txt');

const WALL_STATUSES: Record<number, string> = { 401: 'a login is required', 402: 'payment is required' };
const REFUSAL_STATUSES: Record<number, string> = {
  403: 'the site refused the request',
  406: 'the site refused the request',
  429: 'too many requests',
  451: 'not offered in this region',
  999: 'the site refused the request',
};

/** Whether a reader who follows the link gets the article. The surest evidence is looked at first. */
export function judgeAccess(page: Evidence): AccessVerdict {
  const lines = shownLines(page.root);
  const verdict =
    announcedChallenge(page) ?? (page.status >= 300 ? judgeRefusal(page, lines) : judgeServed(page, lines));
  return verdict ?? { access: 'free', signal: null, needsBrowser: false };
}

function judgeRefusal(page: Evidence, lines: string[]): AccessVerdict {
  if (isGone(page.status)) return judgeStatus(page.status);
  const wall = page.status < 500 ? (declaredWall(page) ?? wordedWall(lines)) : undefined;
  return wall ?? wordedChallenge([page.title, ...lines]) ?? markedChallenge(page) ?? judgeStatus(page.status);
}

function judgeServed(page: Evidence, lines: string[]): AccessVerdict | undefined {
  if (CONSENT_HOST.test(page.url)) return notFree('blocked', 'a consent page');
  const declared = declaredWall(page);
  if (declared?.access === 'paywalled') return declared;

  // Some walls send the whole text and hide all but its start.
  const isTeaser = Math.min(sizeOf(page.body), sizeOf(lines)) <= MAX_TEASER_SIZE;
  const wall = isTeaser ? (wordedWall(lines) ?? fadingWall(page)) : undefined;
  return wall ?? judgeStub(page, lines) ?? declared ?? wordedMeter(lines);
}

/** A page that has something else in place of an article. */
function judgeStub(page: Evidence, lines: string[]): AccessVerdict | undefined {
  const size = sizeOf(page.body);
  if (size > 2 * MAX_TEASER_SIZE) return undefined;
  const story = page.body.filter((text) => !NOTICES_IN_PLACE_OF_TEXT.some((kind) => findNotice(kind, [text])));
  const storySize = sizeOf(story);
  const isEmpty = storySize < MIN_ARTICLE_SIZE;
  const isStub = size <= MAX_STUB_SIZE;

  // Beside a brief, such wording belongs to a cookie banner or a comment form. It counts when it leads the page.
  const said = isEmpty ? [page.title, ...lines] : [page.title, ...(storySize < size / 2 ? page.body : [])];
  const isReport = size >= MIN_ARTICLE_SIZE && textSize(page.title) > MAX_CHALLENGE_TITLE_SIZE;
  const challenge = storySize <= MAX_STUB_SIZE && !isReport ? wordedChallenge(said) : undefined;
  if (challenge) return challenge;
  const marked = isEmpty ? markedChallenge(page) : undefined;
  if (marked) return marked;
  const missing = isStub && findNotice('missing', said);
  if (missing) return notFree('unreadable', `the page is gone ("${missing}")`);

  const scripts = page.tags.filter(isProgram);
  const isWaiting = isStub && findNotice('placeholder', said) !== undefined;
  const consent = findNotice('consent', said);
  if (consent && !isWaiting) return notFree('blocked', `a consent wall ("${consent}")`);
  if (!isEmpty && !isWaiting) return undefined;
  if (scripts.length > 0 && sizeOf(lines) <= MAX_STUB_SIZE) {
    const redirects = scripts.some((script) => SCRIPT_REDIRECT.test(textOf(script)));
    const signal = redirects ? 'the page redirects by script' : 'the page is empty until its scripts run';
    return { access: 'unreadable', signal, needsBrowser: true };
  }
  return notFree('unreadable', 'the page has no article text');
}

function wordedWall(lines: string[]): AccessVerdict | undefined {
  const wording = findNotice('wall', lines);
  return wording ? notFree('paywalled', `short text with a wall's wording ("${wording}")`) : undefined;
}

/** The text breaks off, and a script is left to fill the wall's box. */
function fadingWall({ body, tags }: Evidence): AccessVerdict | undefined {
  if (!/(?:…|\.\.\.)\]?$/.test(body.at(-1) ?? '')) return undefined;
  const hasBox = tags.some(({ attributes }) => WALL_BOX_NAME.test(`${attributes.id} ${attributes.class}`));
  return hasBox ? notFree('paywalled', "short text that breaks off at a wall's box") : undefined;
}

function wordedMeter(lines: string[]): AccessVerdict | undefined {
  const wording = findNotice('meter', lines);
  return wording ? notFree('metered', `the page counts free articles ("${wording}")`) : undefined;
}

function wordedChallenge(lines: string[]): AccessVerdict | undefined {
  const wording = findNotice('challenge', lines);
  return wording ? notFree('blocked', `a bot challenge ("${wording}")`) : undefined;
}

function isProgram({ name, attributes }: Tag): boolean {
  return name === 'script' && /^$|script|module/i.test(attributes.type ?? '');
}

function sizeOf(lines: string[]): number {
  return textSize(lines.join(' '));
}

/** A header that is only ever sent with a challenge, whatever the status and text. */
function announcedChallenge({ headers }: Evidence): AccessVerdict | undefined {
  const header = Object.entries(headers)
    .map(([name, value]) => findSureHeader(`${name}: ${value}`))
    .find(Boolean);
  return header ? notFree('blocked', `a bot challenge (${header})`) : undefined;
}

/** Ordinary articles carry these marks too: ask only about a page with an error status or almost no text. */
function markedChallenge({ headers, html, status }: Evidence): AccessVerdict | undefined {
  // A protected site sends its vendor's headers with every response, script shells and outages included.
  const headerNames = status === 200 || status >= 500 ? [] : Object.keys(headers);
  const mark = findMark([...headerNames, html.slice(0, SEARCHED_CHARACTERS)].join('\n'));
  return mark ? notFree('blocked', `a bot challenge (${mark})`) : undefined;
}

function isGone(status: number): boolean {
  return status === 404 || status === 410;
}

/** What a status other than success means by itself. */
function judgeStatus(status: number): AccessVerdict {
  if (status in WALL_STATUSES) return notFree('paywalled', `HTTP ${status}: ${WALL_STATUSES[status]}`);
  if (status in REFUSAL_STATUSES) return notFree('blocked', `HTTP ${status}: ${REFUSAL_STATUSES[status]}`);
  if (isGone(status)) return notFree('unreadable', `HTTP ${status}: the page is gone`);
  return notFree('unreadable', `HTTP ${status}: the site sent no article`);
}

const MARKER = 'isaccessibleforfree';

/** The wall that the publisher declares, if any. It counts even when the whole text is in the HTML. */
function declaredWall({ linkedData, root, tags }: Evidence): AccessVerdict | undefined {
  // Page-level nodes often carry a site-wide default, so the article's own word comes first.
  const ofArticle = linkedData.filter(isArticle).flatMap(markersOf);
  const markers = [...(ofArticle.length > 0 ? ofArticle : linkedData.flatMap(markersOf)), ...microdataMarkers(root)];
  if (markers.includes(false)) return notFree('paywalled', 'the page declares isAccessibleForFree: false');

  const tier = metaValues(tags, 'article:content_tier')[0]?.toLowerCase();
  if (tier === 'locked') return notFree('paywalled', 'the page declares content_tier: locked');
  if (tier === 'metered' && markers.length === 0) return notFree('metered', 'the page declares content_tier: metered');
  return undefined;
}

function markersOf(thing: Thing): boolean[] {
  const sections = valuesOf(thing.hasPart)
    .filter(isThing)
    .filter((part) => !isArticle(part) || (part.url === undefined && part.headline === undefined));
  return [thing, ...sections]
    .flatMap((node) => Object.entries(node))
    .filter(([key]) => key.toLowerCase().endsWith(MARKER))
    .flatMap(([, value]) => valuesOf(value))
    .flatMap((value) => truthOf(isThing(value) ? (value['@value'] ?? value['@id']) : value));
}

/** Teasers are microdata items too. The page's own item is the one that holds the headline or the body. */
function microdataMarkers(root: Tag): boolean[] {
  const found: { item: Tag; values: boolean[] }[] = [];
  const ownItems = new Set([root]);

  function visit(tag: Tag, outer: Tag) {
    const { itemtype = '', content, href, name, property } = tag.attributes;
    const item = /(?:article|posting|listitem|product)$/i.test(itemtype) ? tag : outer;
    if (['html', 'body', 'main', 'h1'].includes(tag.name) || hasEntry(tag, 'itemprop', 'articlebody'))
      ownItems.add(item);
    if (hasEntry(tag, 'itemprop', MARKER) || (property ?? name)?.toLowerCase() === MARKER) {
      found.push({ item, values: truthOf(content ?? href ?? textOf(tag)) });
    } else {
      for (const child of tag.children) if (typeof child !== 'string') visit(child, item);
    }
  }

  visit(root, root);
  return found.filter(({ item }) => ownItems.has(item)).flatMap(({ values }) => values);
}

/** Written as false, "False" and "http://schema.org/False" alike. */
function truthOf(value: unknown): boolean[] {
  if (typeof value === 'object') return [];
  const word = String(value).trim().toLowerCase().split(/[/:]/).at(-1) ?? '';
  if (['false', 'no', '0'].includes(word)) return [false];
  return ['true', 'yes', '1'].includes(word) ? [true] : [];
}

/** A longer paragraph, in characters, is prose and not a notice to the reader. */
const MAX_NOTICE_SIZE = 600;

/** Quoted words are reported, not said to the reader. */
const QUOTATION =
  /"[^"]{1,120}"|“[^“”]{1,120}”|„[^„“]{1,120}“|«[^«»]{1,120}»|「[^「」]{1,120}」|‘[^‘’]{1,120}’(?!\p{L})/gu;

const FINDERS = {
  wall: wordingFinder('pages/wall-wording.txt'),
  meter: wordingFinder('pages/meter-wording.txt'),
  challenge: wordingFinder('pages/challenge-wording.txt'),
  consent: wordingFinder('pages/consent-wording.txt'),
  missing: wordingFinder('pages/missing-wording.txt'),
  placeholder: wordingFinder('pages/placeholder-wording.txt'),
};

type NoticeKind = keyof typeof FINDERS;

/** The lines that a reader sees, apart from the site's menus and footer. Walls sit in boxes that are not article. */
function shownLines(root: Tag): string[] {
  return paragraphsOf(root, (tag) => isTextless(tag) || isHidden(tag) || isFurniture(tag)).map(({ text }) => text);
}

/** The wording by which one of these lines is a notice of this kind. */
function findNotice(kind: NoticeKind, lines: string[]): string | undefined {
  for (const line of lines) {
    if (textSize(line) > MAX_NOTICE_SIZE) continue;
    const said = line.replace(QUOTATION, ' ');
    const [, ...laterSentences] = said.split(/(?<=[.!?]) /);
    const wording = [said, ...laterSentences].map(FINDERS[kind]).find(Boolean);
    if (wording) return wording;
  }
  return undefined;
}
