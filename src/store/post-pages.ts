import { sql } from 'kysely';
import { capitalised } from '../text/phrasing.ts';
import { type Post, toPost } from './posts.ts';
import type { Store } from './store.ts';
import type { PostStatus } from './tables.ts';

interface PostQuery {
  limit: number;
  /** Only posts older than this one: the last of the page before. */
  after?: Pick<Post, 'createdAt' | 'id'>;
  status?: PostStatus;
  /** Words that must all occur in the text, headline or link. */
  search?: string;
}

/** Newest first. Pages stay stable while posts arrive. */
export async function listPosts({ db, bot }: Store, { limit, after, status, search }: PostQuery): Promise<Post[]> {
  let query = db.selectFrom('posts').selectAll().where('bot', '=', bot);
  if (after) query = query.where(sql<boolean>`("createdAt", "id") < (${after.createdAt}, ${after.id})`);
  if (status) query = query.where('status', '=', status);
  for (const word of search?.split(/\s+/).filter(Boolean) ?? []) {
    query = query.where((where) =>
      where.or(
        spellings(word).map(
          (pattern) =>
            sql<boolean>`lower("text" || ' ' || "title" || ' ' || coalesce("url", '')) like lower(${pattern}) escape '!'`,
        ),
      ),
    );
  }
  return (await query.orderBy('createdAt', 'desc').orderBy('id', 'desc').limit(limit).execute()).map(toPost);
}

/** SQLite lowers only ASCII letters, so other scripts are looked for in each usual letter case. */
function spellings(word: string): string[] {
  const cases = /[^ -~]/.test(word)
    ? [word, word.toLowerCase(), word.toUpperCase(), capitalised(word.toLowerCase())]
    : [word];
  return [...new Set(cases)].map((spelling) => `%${spelling.replace(/[!%_]/g, '!$&')}%`);
}
