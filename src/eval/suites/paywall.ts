import { z } from 'zod';
import { ACCESS_KINDS, type Access } from '../../article/access.ts';
import { readPage } from '../../article/page.ts';
import { oneOf } from '../../editor/model/question.ts';
import { caseId, readRows, requireDistinctIds } from '../case-file.ts';
import { detection, share } from '../measures.ts';
import { type Case, END_TO_END, type Trial } from '../trial.ts';

const rowSchema = z.object({
  id: caseId,
  url: z.url(),
  status: z.int().min(100).max(999).default(200),
  headers: z.record(z.string(), z.string()).default({}),
  html: z.string(),
  access: oneOf(ACCESS_KINDS),
});

export type PaywallRow = z.input<typeof rowSchema>;

export async function paywallCases(path: string): Promise<Case[]> {
  return requireDistinctIds(await readRows(path, rowSchema)).map((row) => () => judge(row));
}

async function judge({ id, access: expected, ...page }: z.output<typeof rowSchema>): Promise<Trial> {
  const { access, signal } = await readPage(page);
  const isRight = access === expected;
  return {
    id,
    expected,
    answer: access,
    isRight,
    details: { access, signal },
    stages: {
      paywalls: { measures: detection(asksForPayment(expected), asksForPayment(access)) },
      'bot blocks': { measures: detection(expected === 'blocked', access === 'blocked') },
      [END_TO_END]: { measures: { ...detection(expected !== 'free', access !== 'free'), exactKind: share(isRight) } },
    },
  };
}

function asksForPayment(access: Access): boolean {
  return access === 'paywalled' || access === 'metered';
}
