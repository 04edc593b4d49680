import type { z } from 'zod';
import { list, text } from './values.ts';

export const postTemplate: z.ZodType<string> = text;

export const fixedTags: z.ZodType<string[]> = list(text);
