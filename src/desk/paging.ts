import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { listPosts } from '../store/post-pages.ts';
import type { Post } from '../store/posts.ts';
import { listRuns, type Run } from '../store/runs.ts';
import type { Store } from '../store/store.ts';
import { POST_STATUSES } from '../store/tables.ts';

const DEFAULT_LIMIT = 25;
const MAX_LIMIT = 100;
export const MAX_SEARCH_CHARACTERS = 100;

const BAD_LIMIT = `expected a whole number from 1 to ${MAX_LIMIT}`;
const BAD_CURSOR = 'expected the cursor that the page before gave';

const limit = z
  .string()
  .refine((text) => /^[1-9]\d*$/.test(text) && Number(text) <= MAX_LIMIT, BAD_LIMIT)
  .transform(Number)
  .default(DEFAULT_LIMIT);

const postCursor = z
  .string()
  .transform((cursor) => Buffer.from(cursor, 'base64url').toString())
  .pipe(z.string().regex(/^-?\d{1,15} [^\0]+$/, BAD_CURSOR))
  .transform((place) => ({ createdAt: Number.parseInt(place, 10), id: place.slice(place.indexOf(' ') + 1) }));

export const postsQuery = z.strictObject({
  limit,
  cursor: postCursor.optional(),
  status: z.enum(POST_STATUSES, `expected one of ${POST_STATUSES.join(', ')}`).optional(),
  q: z.string().max(MAX_SEARCH_CHARACTERS, `expected at most ${MAX_SEARCH_CHARACTERS} characters`).optional(),
});

export const cyclesQuery = z.strictObject({
  limit,
  cursor: z
    .string()
    .regex(/^\d{8}-\d{6}-\w{5}$/, BAD_CURSOR)
    .optional(),
});

export type PostsQuery = z.output<typeof postsQuery>;
export type CyclesQuery = z.output<typeof cyclesQuery>;

/** A form sends its empty fields too, so those count as left out. */
export function parseQuery<T>(schema: z.ZodType<T>, query: Record<string, string>): T {
  const parsed = schema.safeParse(Object.fromEntries(Object.entries(query).filter(([, value]) => value !== '')));
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `${[...path, message].join(': ')}.`);
  throw new HTTPException(400, { message: problems.join(' ') });
}

/** Newest first. The cursor is null on the last page. */
export async function pageOfPosts(store: Store, query: PostsQuery): Promise<{ posts: Post[]; cursor: string | null }> {
  const { limit, cursor: after, status, q: search } = query;
  const found = await listPosts(store, { limit: limit + 1, after, status, search });
  const last = found.length > limit ? found[limit - 1] : undefined;
  const cursor = last ? Buffer.from(`${last.createdAt} ${last.id}`).toString('base64url') : null;
  return { posts: found.slice(0, limit), cursor };
}

export async function pageOfCycles(
  store: Store,
  { limit, cursor: after }: CyclesQuery,
): Promise<{ cycles: Run[]; cursor: string | null }> {
  const found = await listRuns(store, { limit: limit + 1, after });
  return { cycles: found.slice(0, limit), cursor: found.length > limit ? (found[limit - 1]?.id ?? null) : null };
}
