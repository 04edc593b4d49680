import { z } from 'zod';
import { graphemeCount } from '../text/length.ts';
import { foldName } from '../text/spelling.ts';

// A value arrives as a string from a flag or the environment, or already typed from YAML. These read both.

export const text: z.ZodType<string> = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string({ error: 'expected text' }).trim().min(1, 'expected text'),
);

export function matching(pattern: RegExp, expected: string): z.ZodType<string> {
  return text.refine((value) => pattern.test(value), `expected ${expected}`);
}

export function upTo(graphemes: number): z.ZodType<string> {
  return text.refine((value) => graphemeCount(value) <= graphemes, `expected at most ${graphemes} characters`);
}

export function decimal(min: number, max: number): z.ZodType<number> {
  const error = `expected a number from ${min} to ${max}`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\s*-?\d*\.?\d+\s*$/.test(value) ? Number(value) : value),
    z.number({ error }).min(min, error).max(max, error),
  );
}

export function whole(min: number, max: number): z.ZodType<number> {
  return decimal(min, max).refine(Number.isInteger, 'expected a whole number');
}

export const percent: z.ZodType<number> = z.preprocess(
  (value) => (typeof value === 'string' ? value.replace(/%\s*$/, '') : value),
  decimal(0, 100),
);

export const yesOrNo: z.ZodType<boolean> = z.preprocess(
  (value) => String(value).trim(),
  z.stringbool({ error: 'expected true or false' }),
);

export function oneOf<const T extends string>(...options: [T, ...T[]]): z.ZodType<T> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? value.trim().toLowerCase() : value),
    z.enum(options, { error: `expected one of ${options.join(', ')}` }),
  );
}

export function address(...schemes: string[]): z.ZodType<string> {
  return text.refine(
    (value) => URL.canParse(value) && schemes.includes(new URL(value).protocol.slice(0, -1)),
    `expected a URL starting with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
  );
}

export const webAddress: z.ZodType<string> = address('https', 'http');

/** A YAML list, or one string of entries separated by commas or lines. */
export function list<T>(entry: z.ZodType<T>, separator: RegExp = /[,\n]/): z.ZodType<T[]> {
  return z.preprocess(
    (value) => (typeof value === 'string' ? splitEntries(value, separator) : value),
    z.array(entry, { error: 'expected a list' }),
  );
}

export function splitEntries(value: string, separator: RegExp): string[] {
  return value
    .split(separator)
    .map((entry) => entry.trim())
    .filter(Boolean);
}

/** A YAML mapping that refuses keys it does not know. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const names = new Map(Object.keys(shape).map((name) => [foldName(name), name]));
  return z.preprocess(
    (value) =>
      isMapping(value)
        ? Object.fromEntries(Object.entries(value).map(([key, entry]) => [names.get(foldName(key)) ?? key, entry]))
        : value,
    z.strictObject(shape),
  );
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
