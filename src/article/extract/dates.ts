import { DAY_MS, HOUR_MS } from '../../runtime/clock.ts';
import { isFurniture, type Tag } from './tree.ts';

/** Earlier dates are what a content system writes when it has none. */
const EARLIEST_REAL_TIME = Date.UTC(1990, 0, 1);

/** A time without a zone is read as UTC, and may really be this much later. */
const MAX_ZONE_OFFSET_MS = 12 * HOUR_MS;

/** A story is rewritten as it develops for about this long. A later change is a correction, or a template's stamp. */
const MAX_DEVELOPING_MS = 7 * DAY_MS;

const ISO_DATE = /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)(?!\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)? ?(Z|[+-]\d\d:?\d\d)?)?/;
const WORDED_DATE = /\b(?:(\d\d?) ([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d\d?)),? (\d{4})\b/i;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const DATE_IN_PATH = /\/((?:19|20)\d\d)[/-](0[1-9]|1[0-2]|[a-z]{3})[/-](?:([0-3]\d)[/-])?/;

/** What is dated inside these is another article, a picture or a quoted post. */
const OTHERS_DATES = new Set(['article', 'aside', 'blockquote', 'figure', 'li']);

export interface PageDates {
  publishedAt: number | null;
  /** The latest time at which the article can have been news, by its own dates or else its address. */
  currentUntil: number | null;
}

/** A written date, and the latest time that it can mean. */
interface Moment {
  at: number;
  latest: number;
}

/** `published` holds the page's claims in groups, the most trusted first. Only the first group with a date counts. */
export function readDates(claims: { published: string[][]; modified: string[]; url: string }): PageDates {
  const published = claims.published.map((group) => group.flatMap(momentOf)).find((group) => group.length > 0) ?? [];
  const modified = claims.modified.flatMap(momentOf);
  const publishedAt = published[0]?.at ?? null;
  if (publishedAt === null) return { publishedAt, currentUntil: untilByAddress(claims.url) ?? latestOf(modified) };
  const rewritten = modified.filter(({ at }) => at - publishedAt <= MAX_DEVELOPING_MS);
  return { publishedAt, currentUntil: latestOf([...published, ...rewritten]) };
}

/** The `time` elements of the article or header that holds the headline, leaving out those within a sentence. */
export function timesBesideHeadline(headlinePath: Tag[]): string[] {
  function timesIn(tag: Tag): string[] {
    if (tag.name === 'time') return [tag.attributes.datetime ?? ''];
    if (tag.name === 'p' && tag.children.some((child) => typeof child === 'string' && /[.!?]\s*$/.test(child)))
      return [];
    return tag.children.flatMap((child) =>
      typeof child === 'string' || OTHERS_DATES.has(child.name) || isFurniture(child) ? [] : timesIn(child),
    );
  }
  const box =
    headlinePath.findLast(({ name }) => name === 'article') ?? headlinePath.findLast(({ name }) => name === 'header');
  return box ? timesIn(box) : [];
}

function latestOf(moments: Moment[]): number | null {
  return moments.length > 0 ? moments.reduce((found, { latest }) => Math.max(found, latest), 0) : null;
}

/** Year first, or with an English month's name. 01/02/2026 is ambiguous, and is left unread. */
function momentOf(written: string): Moment[] {
  const [, year, month, day, time, zone] = ISO_DATE.exec(written.trim()) ?? [];
  const at = year ? Date.parse(`${year}-${month}-${day}T${time ?? '00:00'}${zone ?? 'Z'}`) : wordedDay(written);
  // Systems that keep only the day write it as midnight.
  const isDayOnly = time === undefined || /^00:00(?::00)?$/.test(time);
  const latest = at + (isDayOnly ? DAY_MS : 0) + (zone ? 0 : MAX_ZONE_OFFSET_MS);
  return at >= EARLIEST_REAL_TIME ? [{ at, latest }] : [];
}

function wordedDay(written: string): number {
  const [, dayFirst, monthSecond, monthFirst, daySecond, year] = WORDED_DATE.exec(written) ?? [];
  const month = MONTHS.indexOf((monthSecond ?? monthFirst ?? '').toLowerCase());
  return month < 0 ? Number.NaN : Date.UTC(Number(year), month, Number(dayFirst ?? daySecond));
}

/** An address is given when the article is first drafted, which can be days before it is published. */
function untilByAddress(url: string): number | null {
  const [, year, written = '', day = '31'] = DATE_IN_PATH.exec(URL.parse(url)?.pathname ?? '') ?? [];
  const month = Number(written) || MONTHS.indexOf(written) + 1;
  return year && month ? Date.UTC(Number(year), month - 1, Number(day)) + MAX_DEVELOPING_MS : null;
}
