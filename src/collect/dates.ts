import { MINUTE_MS, SECOND_MS } from '../runtime/clock.ts';

const MAX_DATE_CHARACTERS = 100;
/** Earlier dates are placeholders, such as 1970-01-01 and 0001-01-01. */
const EARLIEST_YEAR = 1980;
const MONTH_LANGUAGES = ['en', 'de', 'fr', 'es', 'pt', 'it', 'nl', 'sv', 'da', 'pl', 'ru', 'tr', 'id'];

/** Hours east of UTC. IST and CST each name several zones: India and Chicago are the ones that feeds mean. */
// biome-ignore format: one line a region
const ZONE_HOURS = new Map(Object.entries({
  est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7, akst: -9, akdt: -8, hst: -10,
  ast: -4, adt: -3, nst: -3.5, ndt: -2.5, brt: -3, art: -3,
  bst: 1, west: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3, msk: 3, wat: 1, sast: 2, cat: 2, eat: 3,
  pkt: 5, ist: 5.5, wib: 7, ict: 7, hkt: 8, sgt: 8, pht: 8, jst: 9, kst: 9,
  awst: 8, acst: 9.5, acdt: 10.5, aest: 10, aedt: 11, nzst: 12, nzdt: 13,
}));

const TIME = /(?<![\d:+])(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s*([ap])\.?m\b\.?)?/;

/**
 * Reads ISO 8601, RFC 822 and the many near misses of both. `Date.parse` will not do: it reads a date without a zone
 * in the machine's own, knows only American zones, and finds a date in almost any text. No zone means UTC.
 */
export function parseDate(written: string): number | null {
  const text = written.trim().toLowerCase();
  if (text.length > MAX_DATE_CHARACTERS) return null;
  if (/^1\d{9}(\d{3})?$/.test(text)) return Number(text) * (text.length === 10 ? SECOND_MS : 1);

  const time = TIME.exec(text);
  const after = time ? text.slice(time.index + time[0].length) : '';
  const offset = /([+-])(\d\d?):?(\d\d)?(?!\d)/.exec(after);
  const day = readDay(time ? `${text.slice(0, time.index)} ${after.replace(offset?.[0] ?? '', '')}` : text);
  if (day === null || !time) return day;

  const [, hour, minute, second = '0', fraction = '0', half] = time;
  if (Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) return null;
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  const minutes = hours * 60 + Number(minute) - (offset ? offsetMinutes(offset) : zoneMinutes(after));
  return day + minutes * MINUTE_MS + Number(second) * SECOND_MS + Number(fraction.padEnd(3, '0').slice(0, 3));
}

function offsetMinutes([, sign, hours, minutes = '0']: RegExpExecArray): number {
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function zoneMinutes(text: string): number {
  return (ZONE_HOURS.get(text.match(/[a-z]+/)?.[0] ?? '') ?? 0) * 60;
}

function readDay(text: string): number | null {
  const numbers = text.match(/\d+/g) ?? [];
  const [first = 0, second = 0, third = 0] = numbers.map(Number);
  const isYearFirst = numbers[0]?.length === 4;
  if (numbers.length === 2) {
    // The last name wins, because a weekday comes first and the French and Spanish Tuesday is "mar".
    const month = (text.match(/\p{L}{3,}/gu) ?? []).map(monthNumber).findLast(Boolean) ?? 0;
    if (isYearFirst) return midnight(first, month, second);
    return midnight(numbers[1]?.length === 2 ? second + (second < 70 ? 2000 : 1900) : second, month, first);
  }
  if (numbers.length !== 3) return null;
  if (isYearFirst) return midnight(first, second, third);
  if (first > 12 || first === second || /\d\.\d/.test(text)) return midnight(third, second, first);
  // 01/02/2026 is two different days, and no date is better than a wrong one.
  return second > 12 ? midnight(third, first, second) : null;
}

function midnight(year: number, month: number, day: number): number | null {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= EARLIEST_YEAR && year <= 9999 ? date.getTime() : null;
}

const ENGLISH_MONTH = /^(?:(jan)|(feb)|(mar)|(apr)|(may)|(jun)|(jul)|(aug)|(sept?)|(oct)|(nov)|(dec))$/;
const COMMON_WORD = /^(mon|tue|wed|thu|fri|sat|sun|gmt|utc)$/;
let monthNames: Map<string, number> | undefined;

function monthNumber(word: string): number | undefined {
  if (COMMON_WORD.test(word)) return undefined;
  const english = ENGLISH_MONTH.exec(word);
  if (english) return english.indexOf(word, 1);
  monthNames ??= new Map(MONTH_LANGUAGES.toReversed().flatMap(monthsIn));
  return monthNames.get(word);
}

function monthsIn(language: string): [name: string, month: number][] {
  return (['short', 'long'] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(language, { day: 'numeric', month, year: 'numeric', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index): [string, number][] => {
      const name = format.format(Date.UTC(2000, index, 1)).match(/\p{L}{3,}/u)?.[0] ?? '';
      return [name, name.slice(0, 3)].map((spelling) => [spelling.toLowerCase(), index + 1]);
    }).flat();
  });
}
