import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type Label, labelSchema, type PastItem, readDays } from '../eval/days.ts';
import { IMPORTANCES, type Importance, type RelationKind } from '../learned/weights.ts';
import { InputError, messageOf } from '../runtime/errors.ts';
import type { Report } from '../stories/news.ts';
import { readTextFile } from '../text/file.ts';

export interface LabelledReport extends Report {
  label: Label;
}

/** Some days in a row that were labelled together, oldest first. A story's number holds only within its period. */
export type Period = LabelledReport[];

export interface TrainingDays {
  real: Period[];
  /** Written to hold what the real days have little of: local news, other seasons, and updates to small stories. */
  fiction: Period[];
}

/** Reads `labels/`, which labels the archive, and `fiction/`, whose files are days with their labels. */
export async function readTrainingDays(folder: string, archive: PastItem[]): Promise<TrainingDays> {
  const fiction = await Promise.all((await filesIn(join(folder, 'fiction'), '.jsonl')).map(readDays));
  return {
    real: await readPeriods(join(folder, 'labels'), archive),
    fiction: fiction.map((days) => days.map(reportOf)),
  };
}

async function filesIn(folder: string, ending: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw new InputError(`Cannot read the folder ${folder}: ${messageOf(error)}`);
  });
  return names
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));
}

export function reportOf({ item, label }: PastItem): LabelledReport {
  const { key, url, title, summary: lead, outlet, topic, datedAt } = item;
  return { key, url, title, lead, outlet, topic, datedAt, label };
}

/** Each `.tsv` file of the folder labels one period of the archive, by the items' ids. */
async function readPeriods(folder: string, archive: PastItem[]): Promise<Period[]> {
  const byId = new Map(archive.map((past) => [past.id, past]));
  const periods: Period[] = [];
  for (const path of await filesIn(folder, '.tsv')) {
    const [, ...rows] = (await readTextFile(path)).trimEnd().split('\n');
    const reports = rows.map((row, at) => {
      const [id = '', kind, story, development, weight] = row.split('\t');
      const [past, label] = [byId.get(id), labelSchema.safeParse({ kind, story, development, weight }).data];
      if (!past) throw new InputError(`${path}:${at + 2}: the archive has no item ${id}.`);
      if (!label?.kind) throw new InputError(`${path}:${at + 2}: expected an id, kind, story, development and weight.`);
      return reportOf({ ...past, label });
    });
    const distinct = new Map(reports.toReversed().map((report) => [report.key, report]));
    periods.push([...distinct.values()].sort((one, other) => one.datedAt - other.datedAt));
  }
  return periods;
}

export function relationBetween(one: Label, other: Label): RelationKind {
  if (!one.story || one.story !== other.story) return 'different';
  return one.development === other.development ? 'same' : 'update';
}

export function importanceOf({ weight }: Label): Importance {
  return IMPORTANCES[(weight ?? 1) - 1] ?? 'minor';
}
