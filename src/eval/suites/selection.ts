import { z } from 'zod';
import type { Editor } from '../../editor/editor.ts';
import { caseId, optionalText, readRows, requireDistinctIds } from '../case-file.ts';
import type { Sitting } from '../contender.ts';
import { detection, type Measures, share } from '../measures.ts';
import { ratedSelection } from '../rated-selection.ts';
import { type Case, END_TO_END, type Trial } from '../trial.ts';

const ageHours = z.number().nonnegative().default(1);

const candidateSchema = z.object({
  id: caseId.transform(String),
  title: z.string(),
  summary: optionalText,
  publisher: optionalText,
  outlets: z.int().positive().default(1),
  shares: z.int().nonnegative().default(0),
  ageHours,
  feedTopic: z.string().nullable().default(null),
});

const recentSchema = z.preprocess(
  (post) => (typeof post === 'string' ? { title: post } : post),
  z.object({ title: z.string(), lead: optionalText, ageHours }),
);

const rowSchema = z
  .object({
    id: caseId,
    candidates: z
      .array(candidateSchema)
      .min(1, 'expected at least one')
      .refine((all) => new Set(all.map(({ id }) => id)).size === all.length, 'two have the same id'),
    recent: z.array(recentSchema).default([]),
    wantedTopics: z.array(z.string()).default([]),
    best: z.array(caseId.transform(String)),
  })
  .refine(({ best, candidates }) => new Set([...candidates.map(({ id }) => id), ...best]).size === candidates.length, {
    path: ['best'],
    error: 'expected ids of its candidates, or [] when none is worth posting',
  });

export type SelectionRow = z.input<typeof rowSchema>;
type Row = z.output<typeof rowSchema>;

export async function selectionCases(path: string): Promise<Case[]> {
  return requireDistinctIds(await readRows(path, rowSchema)).map((row) => (sitting) => judge(row, sitting));
}

async function judge(row: Row, { editor, builtIn, chain }: Sitting): Promise<Trial> {
  const byRules = await rank(row, builtIn);
  const ranking = chain ? await rank(row, editor) : byRules;
  const measures = measuresOf(ranking, row.best);
  const [first] = ranking;
  const named = (id: string) => `${id} “${row.candidates.find((candidate) => candidate.id === id)?.title}”`;
  return {
    id: row.id,
    expected: row.best.map(named).join(' or ') || 'nothing',
    answer: first === undefined ? 'nothing' : named(first),
    isRight: first === undefined ? row.best.length === 0 : row.best.includes(first),
    details: { ranking },
    stages: {
      rules: { measures: measuresOf(byRules, row.best) },
      model: { measures: chain && !chain.failure ? measures : undefined, calls: chain?.calls },
      [END_TO_END]: { measures, calls: chain?.calls },
    },
  };
}

/** The editor sees ids like a cycle's, since a file's own, such as `best`, could give the answer away. */
async function rank({ candidates, recent, wantedTopics }: Row, editor: Editor): Promise<string[]> {
  const byAlias = new Map(candidates.map((candidate, index) => [`s${index + 1}`, candidate]));
  const selection = ratedSelection({
    candidates: [...byAlias].map(([id, candidate]) => ({ ...candidate, id })),
    recent: recent.map((post, index) => ({ ...post, id: `p${index + 1}` })),
    wantedTopics,
  });
  return (await editor.select(selection)).value.flatMap(({ id }) => byAlias.get(id)?.id ?? []);
}

function measuresOf(ranking: string[], best: string[]): Measures {
  const isWorthPosting = best.length > 0;
  const place = ranking.findIndex((id) => best.includes(id));
  return {
    ...detection(isWorthPosting, ranking.length > 0, place === 0),
    bestInFirstTwo: share(place === 0 || place === 1, isWorthPosting),
    rightlySilent: share(ranking.length === 0, !isWorthPosting),
  };
}
