import { z } from 'zod';
import { parseJson } from '../text/json.ts';
import { digest, type Generation } from './model.ts';
import type { ChainOptions } from './options.ts';
import type { JsonSchema } from './reply.ts';

interface Request {
  model: string;
  prompt: string;
  schema: JsonSchema;
}

const entry = z.object({ text: z.string(), inputTokens: z.number(), outputTokens: z.number(), servedBy: z.string() });

function keyOf({ model, prompt, schema }: Request): string {
  return digest(model, prompt, schema);
}

/** A damaged entry is a miss. */
export async function readCached(cache: ChainOptions['cache'], request: Request): Promise<Generation | undefined> {
  return entry.safeParse(parseJson((await cache?.get(keyOf(request))) ?? '')).data;
}

/** A finished reply is kept even if it needed a repair, so that running a question again repeats the same steps. */
export async function writeCached(cache: ChainOptions['cache'], request: Request, reply: Generation): Promise<void> {
  if (!reply.fault) await cache?.set(keyOf(request), JSON.stringify(entry.parse(reply)));
}
