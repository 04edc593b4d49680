import { validate as isCronExpression, parse as parseCron } from 'node-cron';
import { z } from 'zod';
import { sum } from '../runtime/sum.ts';
import { matching, percent, splitEntries, text } from './values.ts';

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
