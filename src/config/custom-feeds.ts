import type { z } from 'zod';
import { text } from './values.ts';

/** A pasted `https://feeds.example.com/` means its host. */
export const hostname: z.ZodType<string> = text
  .transform((value) => value.toLowerCase().replace(/^https:\/\/|\.?\/?$/g, ''))
  .refine((host) => /^[a-z\d][a-z\d.-]{0,252}$/.test(host), 'expected a host name such as feeds.example.com');
