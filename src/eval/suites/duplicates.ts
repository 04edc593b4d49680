import { z } from 'zod';
import type { EarlierPost } from '../../editor/editor.ts';
import { oneOf } from '../../editor/model/question.ts';
import { InputError } from '../../runtime/errors.ts';
import { leadOf } from '../../stories/similarity.ts';
import { decideTold, type Relation, type Verdict } from '../../stories/told.ts';
import { verdictsOn } from '../../stories/told-locally.ts';
import { type CaseId, caseId, type Located, optionalText, readRows, requireDistinctIds } from '../case-file.ts';
import type { Sitting } from '../contender.ts';
import { detection, share } from '../measures.ts';
import { dated } from '../rated-selection.ts';
import { type Case, END_TO_END, type Trial } from '../trial.ts';

const USUAL_POST_AGE_HOURS = 6;

const rowSchema = z
  .object({
    group: caseId,
    role: oneOf(['posted', 'candidate']),
    id: caseId,
    title: z.string(),
    lead: optionalText.transform(leadOf),
    ageHours: z.number().nonnegative().default(USUAL_POST_AGE_HOURS),
    sameAs: z.preprocess((id) => (id === '' ? null : id), caseId.nullish()).transform((id) => id?.toString()),
    update: z.boolean().nullish(),
  })
  .refine(({ update, sameAs }) => !update || sameAs !== undefined, {
    path: ['sameAs'],
    error: 'an update must name the post that it updates',
  });

export type DuplicatesRow = z.input<typeof rowSchema>;
type Row = Located<z.output<typeof rowSchema>>;
type Posted = EarlierPost & { givenId: CaseId };

export async function duplicatesCases(path: string): Promise<Case[]> {
  const groups = new Map<string, Row[]>();
  for (const row of await readRows(path, rowSchema)) {
    const group = groups.get(String(row.group)) ?? [];
    group.push(row);
    groups.set(String(row.group), group);
  }
  return [...groups.values()].flatMap(casesOfGroup);
}

function casesOfGroup(rows: Row[]): Case[] {
  const posted = requireDistinctIds(rows.filter(({ role }) => role === 'posted')).map(
    ({ id, title, lead, ageHours }): Posted => ({ id: String(id), givenId: id, title, lead, ageHours }),
  );
  const candidates = requireDistinctIds(rows.filter(({ role }) => role === 'candidate'));
  const postedIds = new Set(posted.map(({ id }) => id));
  for (const { sameAs, group, where } of candidates) {
    if (sameAs === undefined || postedIds.has(sameAs)) continue;
    throw new InputError(`${where}: sameAs: group ${group} has no posted row ${sameAs}. Name one, or give null.`);
  }

  const verdictOn = verdictsOn(candidates.map(textOf), posted.map(dated), 0);
  return candidates.map((row, at) => (sitting) => judge(row, verdictOn(at), sitting));
}

/** All that the check is shown of a row, so that no verdict can depend on a label. */
function textOf({ title, lead }: Row) {
  return { title, lead };
}

async function judge(row: Row, tier1: Verdict<Posted>, { editor, chain }: Sitting): Promise<Trial> {
  const { relation, tier2 } = await decideTold(textOf(row), tier1, editor);
  const { certainty: verdict, nearest: shortlist } = tier1;
  const { sameAs, group } = row;
  const isUpdate = row.update === true;
  const isCovered = sameAs !== undefined;
  const blocked = relation.kind === 'same';
  const isRightUpdate = relation.kind === 'update' && relation.postId === sameAs;
  const isShortlisted = verdict === 'unsure' && shortlist.some(({ id }) => id === sameAs);

  // A repeat that goes out as an update still reaches followers twice. An update that is blocked only goes unposted.
  const isHeld = isCovered && !isUpdate ? blocked : relation.kind !== 'different';
  const measures = { ...detection(isCovered, isHeld), updatesPosted: share(isRightUpdate, isUpdate) };
  return {
    id: row.id,
    expected: isCovered ? `${isUpdate ? 'update to' : 'same as'} ${sameAs}` : 'new',
    answer: inWords(relation),
    isRight: isUpdate ? isRightUpdate : isHeld === isCovered,
    details: { group, verdict, blocked, shortlist: shortlist.map(({ givenId }) => givenId) },
    stages: {
      'tier 1': {
        measures: {
          ...detection(isCovered, verdict === 'duplicate'),
          unsure: share(verdict === 'unsure'),
          blockedOrShortlisted: share(verdict === 'duplicate' || isShortlisted, isCovered),
        },
      },
      'tier 2': { measures: tier2 && !chain?.failure ? detection(isCovered, isHeld) : undefined, calls: chain?.calls },
      [END_TO_END]: { measures, calls: chain?.calls },
    },
  };
}

function inWords(relation: Relation): string {
  if (relation.kind === 'different') return 'new';
  return `${relation.kind === 'same' ? 'same as' : 'update to'} ${relation.postId}`;
}
