import { z } from 'zod';
import { clip } from '../../text/length.ts';

const MAX_REASON_GRAPHEMES = 200;

/** An enum that forgives letter case and stray spaces. */
export function oneOf<const Value extends string>(values: readonly Value[]): z.ZodType<Value> {
  const spelled = (given: unknown) =>
    values.find((value) => typeof given === 'string' && value.toLowerCase() === given.trim().toLowerCase()) ?? given;
  return z.preprocess(spelled, z.enum(values));
}

/** Only reports show it, so an answer without one still stands. */
export const reasonField = z
  .string()
  .overwrite((reason) => clip(reason.replace(/[\s\p{Cc}]+/gu, ' ').trim(), MAX_REASON_GRAPHEMES))
  .catch('no reason given')
  .describe('A few words on why');
