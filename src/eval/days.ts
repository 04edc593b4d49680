import { gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { oneOf } from '../editor/model/question.ts';
import { KINDS } from '../learned/weights.ts';
import { linkKey, outletOf, webUrl } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import type { Item } from '../store/items.ts';
import { readFileBytes } from '../text/file.ts';
import { caseId, MAX_CASE_FILE_BYTES, optionalText, parseRows } from './case-file.ts';

const whole = z.preprocess((value) => (value === '' ? null : value), z.coerce.number().int().positive().nullish());

/** docs/choosing.md defines the labels. */
export const labelSchema = z.object({
  kind: oneOf(KINDS).nullish(),
  story: z.preprocess((value) => (value === '' ? null : value), caseId.transform(String).nullish()),
  development: whole,
  weight: whole.refine((weight) => (weight ?? 1) <= 3, 'expected 1, 2 or 3'),
});

export type Label = Partial<z.output<typeof labelSchema>>;

export function isSame(one: Label, other: Label): boolean {
  return Boolean(one.story) && one.story === other.story && one.development === other.development;
}

/** Whether `one` is a later development of the story of `other`. */
export function isLater(one: Label, other: Label): boolean {
  return Boolean(one.story) && one.story === other.story && (one.development ?? 1) > (other.development ?? 1);
}

/** A time with no zone is read as UTC, so that a file gives the same timeline on every machine. */
const time = z
  .string()
  .trim()
  .regex(/^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/, 'expected a time such as 2026-05-11T09:30:00Z')
  .transform((text) => Date.parse(/\d:\d\d(?:\.\d+)?$/.test(text) && !/[+-]\d\d:\d\d$/.test(text) ? `${text}Z` : text))
  .refine(Number.isFinite, 'there is no such time');

const rowSchema = labelSchema.extend({
  id: caseId.optional(),
  time,
  url: z.string().refine((url) => webUrl(url) !== undefined, 'expected a web link'),
  feed: optionalText,
  outlet: optionalText,
  topic: optionalText,
  title: z.string().trim().min(1, 'expected a headline'),
  summary: optionalText,
});

/** An item of a past day, and what is known to be true of it. No stage of a cycle is shown the label. */
export interface PastItem {
  id: string;
  item: Item;
  label: Label;
}

/** Days of feeds as JSON Lines, gzipped or not. Oldest first. */
export async function readDays(path: string): Promise<PastItem[]> {
  const rows = parseRows(unzipped(await readFileBytes(path, MAX_CASE_FILE_BYTES), path), path, rowSchema);
  if (rows.length === 0) throw new InputError(`${path} holds no items.`);
  return rows
    .map(({ id, time: datedAt, url, feed, outlet, topic, title, summary, kind, story, development, weight }) => {
      const key = linkKey(url);
      const origin = { outlet: outletOf(url), publisher: outlet || outletOf(url), feedUrl: feed || outletOf(url) };
      const dates = { datedAt, firstSeenAt: datedAt };
      const item = { key, url, title, summary, image: null, topic: topic || null, related: [], ...origin, ...dates };
      return { id: String(id ?? key), item, label: { kind, story, development, weight } };
    })
    .sort((one, other) => one.item.datedAt - other.item.datedAt);
}

function unzipped(bytes: Uint8Array, path: string): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_CASE_FILE_BYTES });
  } catch (error) {
    const limit = MAX_CASE_FILE_BYTES.toLocaleString('en');
    throw new InputError(`${path} cannot be unzipped: it is damaged, or holds over ${limit} bytes.`, { cause: error });
  }
}
