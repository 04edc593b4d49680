import { z } from 'zod';
import { composeText } from '../../compose/post-text.ts';
import { languageTag } from '../../config/formats.ts';
import { GENERAL_TOPIC } from '../../editor/built-in/classify.ts';
import { headlineCopy } from '../../editor/built-in/write.ts';
import { type Assignment, BUILT_IN } from '../../editor/editor.ts';
import { checkCopy } from '../../editor/grounding/check.ts';
import { verifyQuestion } from '../../editor/model/write.ts';
import { graphemeCount } from '../../text/length.ts';
import { type CaseId, caseId, optionalText, readRows, requireDistinctIds } from '../case-file.ts';
import type { Sitting } from '../contender.ts';
import { detection, share } from '../measures.ts';
import { type Case, END_TO_END, type Trial } from '../trial.ts';

const rowSchema = z.object({
  id: caseId,
  article: z.object({
    title: z.string(),
    text: z.string(),
    description: optionalText,
    publisher: optionalText,
    language: z.string().nullable().default(null),
  }),
  language: languageTag.default('en'),
  topic: z.string().default(GENERAL_TOPIC),
  follows: z
    .object({ id: z.string().default('p1'), title: z.string(), lead: optionalText, ageHours: z.number().default(1) })
    .nullable()
    .default(null),
  summary: z.string(),
  tag: z.string().nullish(),
  faithful: z.boolean(),
});

export type SummariesRow = z.input<typeof rowSchema>;
type Row = z.output<typeof rowSchema>;

/** A case for each labelled summary, and then one for each distinct article, on which the editor writes its own. */
export async function summariesCases(path: string): Promise<Case[]> {
  const rows = requireDistinctIds(await readRows(path, rowSchema));
  const firstOfEach = new Map<string, Row>();
  for (const row of rows) {
    const key = JSON.stringify(assignmentOf(row));
    if (!firstOfEach.has(key)) firstOfEach.set(key, row);
  }
  return [
    ...rows.map(
      (row): Case =>
        (sitting) =>
          check(row, sitting),
    ),
    ...[...firstOfEach.values()].map(
      (row): Case =>
        (sitting) =>
          write(row.id, assignmentOf(row), sitting),
    ),
  ];
}

function assignmentOf({ article, language, topic, follows }: Row): Assignment {
  return { article, language, topic, follows };
}

/** As in a cycle, the model checks only what the code has passed. */
async function check(row: Row, { chain, prompts }: Sitting): Promise<Trial> {
  const assignment = assignmentOf(row);
  const copy = { summary: row.summary, tag: row.tag?.replace(/^#/, '') || row.topic, language: row.language };
  const problems = checkCopy(copy, assignment);
  const second = problems.length === 0 ? await chain?.ask(verifyQuestion(copy, assignment, prompts)) : undefined;
  const opinion = second?.kind === 'answered' ? second.value : undefined;
  const isRejected = problems.length > 0 || opinion?.supported === false;
  const measures = detection(!row.faithful, isRejected);
  return {
    id: row.id,
    expected: row.faithful ? 'passed' : 'rejected',
    answer: isRejected ? 'rejected' : 'passed',
    isRight: isRejected !== row.faithful,
    details: { problems: [...problems, ...(opinion?.problems ?? [])] },
    stages: {
      'code check': { measures: detection(!row.faithful, problems.length > 0) },
      'model check': { measures: opinion && measures, calls: chain?.calls },
      [END_TO_END]: { measures, calls: chain?.calls },
    },
  };
}

async function write(id: CaseId, assignment: Assignment, { editor, chain }: Sitting): Promise<Trial> {
  const { value: copy, by, notes } = await editor.write(assignment);
  const drafts = chain ? chain.answered.filter(({ task }) => task === 'write').length : 1;
  const isHeadline = by === BUILT_IN && copy.summary === headlineCopy(assignment).summary;
  const isSound = !isHeadline && checkCopy(copy, assignment).length === 0;
  const measures = {
    firstDraftPassed: share(isSound && drafts === 1),
    rewritten: share(drafts > 1),
    headlineUsed: share(isHeadline),
    characters: { part: graphemeCount(copy.summary), whole: 1 },
  };
  return {
    id: `${id}/written`,
    expected: 'a summary that passes the checks',
    answer: `${isHeadline ? 'the headline: ' : ''}${composeText(copy).text}`,
    isRight: isSound,
    details: { drafts, notes },
    stages: { writing: { measures: chain?.failure ? undefined : measures, calls: chain?.calls } },
  };
}
