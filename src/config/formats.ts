import { validate as isCronExpression, parse as parseCron } from 'node-cron';
import { z } from 'zod';
import { sum } from '../runtime/sum.ts';
import { list, matching, percent, splitEntries, text, upTo } from './values.ts';

// The settings that have a syntax of their own.

export const topic: z.ZodType<string> = text.transform((name) => name.toLowerCase());

export const topicShares: z.ZodType<Record<string, number>> = z
  .preprocess(
    (value) =>
      typeof value === 'string'
        ? Object.fromEntries(splitEntries(value, /[,\n]/).map((pair) => pair.split(/[=:]/)))
        : value,
    z.record(topic, percent, { error: 'expected topics with percentages, such as world=40,science=20' }),
  )
  .refine((shares) => Math.round(sum(Object.values(shares))) <= 100, 'the shares add up to more than 100');

const MAX_SUBJECTS = 200;
const MAX_SUBJECT_GRAPHEMES = 100;

/** Words and phrases. Chinese, Japanese and Arabic have commas of their own. */
export const subjects: z.ZodType<string[]> = list(upTo(MAX_SUBJECT_GRAPHEMES), /[,，、،\n]/).refine(
  (entries) => entries.length <= MAX_SUBJECTS,
  `expected at most ${MAX_SUBJECTS} entries`,
);

/** A handle has at most 253, and may come inside a link. */
const MAX_HANDLE_GRAPHEMES = 400;

/** What a login takes: a handle, a DID or an e-mail address. A profile's link stands for its handle. */
export const handle: z.ZodType<string> = upTo(MAX_HANDLE_GRAPHEMES)
  .transform((written) =>
    written
      // A handle copied from the Bluesky app comes between invisible direction marks.
      .replace(/\p{Cf}/gu, '')
      .toLowerCase()
      .replace(/^(?:https?:\/\/)?[\w.:-]+\/profile\/|^(?:at|https?):\/\//, '')
      .replace(/^@|\/.*$|(?<!@.*)[?#][^@]*$/g, '')
      .replace(/@bsky\.social$/, '.bsky.social'),
  )
  .refine(
    (name) => name !== 'bsky.app' && /^(?:did:\S+|[^\s@]+@[^\s@]+|[a-z\d-]+(?:\.[a-z\d-]+)+)$/.test(name),
    "expected the whole handle as the account's profile shows it, such as name.bsky.social",
  );

/** Minutes since midnight. `from` is later than `until` when the span runs through midnight. */
interface DailySpan {
  from: number;
  until: number;
}

export const dailySpan: z.ZodType<DailySpan> = matching(
  /^([01]?\d|2[0-3])(:[0-5]\d)?\s*[-–]\s*(([01]?\d|2[0-3])(:[0-5]\d)?|24(:00)?)$/,
  'two times of day, such as 23:00-07:00',
)
  .transform((span) => {
    const [from = 0, until = 0] = span.split(/[-–]/).map((time) => {
      const [hours, minutes = 0] = time.split(':');
      return Number(hours) * 60 + Number(minutes);
    });
    return { from, until };
  })
  .refine(({ from, until }) => from !== until, 'expected two different times');

export const timeZone: z.ZodType<string> = text.refine(
  (zone) => succeeds(() => new Intl.DateTimeFormat('en', { timeZone: zone })),
  'expected a time zone, such as Europe/Paris',
);

export const languageTag: z.ZodType<string> = text
  .transform((tag) => tag.replace('_', '-'))
  .refine(
    (tag) => /^[a-z]{2,3}(-|$)/i.test(tag) && succeeds(() => new Intl.Locale(tag)),
    'expected a language code, such as en or pt-BR',
  )
  .transform((tag) => new Intl.Locale(tag).toString());

const CRON_FIELDS = 5;

export const cronExpression: z.ZodType<string> = text
  .transform((schedule) => schedule.replace(/\s+/g, ' '))
  .refine(isCronExpression, 'expected a cron expression, such as */30 * * * *');

/** A sixth field is allowed, but is more often a slip than a wish to count seconds. */
export function scheduleWarning(schedule: string): string | undefined {
  if (schedule.split(' ').length <= CRON_FIELDS) return undefined;
  const timesAMinute = parseCron(schedule).second.length;
  const effect = timesAMinute > 1 ? `, so it runs up to ${timesAMinute} times a minute` : '';
  return (
    `The schedule "${schedule}" has six fields, and the first of six counts seconds${effect}. ` +
    `The usual five start with the minutes, as in "*/30 * * * *" for every half hour.`
  );
}

/** A bare DID gets the usual service id, since an unquoted .env value ends at its #. */
export const appView: z.ZodType<string> = matching(
  /^(did:[a-z]+:[\w.:%-]+(#[\w-]+)?|none)$/,
  'a DID such as did:web:api.bsky.app, or none',
).transform((value) => (value === 'none' || value.includes('#') ? value : `${value}#bsky_appview`));

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
