import { gunzipSync, gzipSync } from 'node:zlib';
import type { Store } from './store.ts';
import type { Tables } from './tables.ts';

/** A cycle in one line. Ids sort by starting time. */
export type Run = Omit<Tables['runs'], 'bot' | 'report'>;

export async function saveRun({ db, bot }: Store, run: Run, cycleLog: object): Promise<void> {
  await db
    .insertInto('runs')
    .values({ ...run, bot, report: gzipSync(JSON.stringify(cycleLog)) })
    .execute();
}

/** Newest first; with `after`, only those older than that id. */
export function listRuns({ db, bot }: Store, { limit, after }: { limit: number; after?: string }): Promise<Run[]> {
  return db
    .selectFrom('runs')
    .select(['id', 'startedAt', 'finishedAt', 'outcome', 'summary', 'editor', 'postId', 'costUsd'])
    .where('bot', '=', bot)
    .$if(after !== undefined, (query) => query.where('id', '<', after ?? ''))
    .orderBy('id', 'desc')
    .limit(limit)
    .execute();
}

export async function readRunLog<T>({ db, bot }: Store, id: string): Promise<T | undefined> {
  const row = await db
    .selectFrom('runs')
    .select('report')
    .where('bot', '=', bot)
    .where('id', '=', id)
    .executeTakeFirst();
  return row && JSON.parse(gunzipSync(row.report).toString());
}
