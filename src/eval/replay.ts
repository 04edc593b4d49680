import type { Cycle } from '../cycle/context.ts';
import { type Consultation, type CycleLog, writtenPage } from '../cycle/cycle-log.ts';
import { UnwritableError } from '../editor/create.ts';
import type { Assignment, Choice, Comparison, Copy, Edited, Editor, Selection } from '../editor/editor.ts';
import type { Relation } from '../stories/told.ts';
import { currentSelection } from './rated-selection.ts';
import { draftOtherStory, type OtherStory } from './replay-story.ts';

/** One decision, as it was made and as it is made now. */
export interface Redone<Answer> {
  before: Edited<Answer>;
  after: Edited<Answer>;
  isChanged: boolean;
}

export interface Replay {
  selection: Redone<Choice[]>;
  comparisons: (Redone<Relation> & { url: string; title: string })[];
  /** The stored article, written again, whether or not its story would still be chosen. */
  writing: (Redone<Copy> & { title: string }) | undefined;
  /** The stories that now come before the stored one, up to the first that could be written. */
  otherStories: OtherStory[];
  /** Which story would go out now. */
  outcome: 'same-story' | 'other-story' | 'nothing';
}

export type SelectingLog = CycleLog & { selection: Consultation<Selection, Choice[]> };

/** Puts a stored cycle's questions to the editor of `cycle`. Nothing that counts as history is written. */
export async function replayCycle(cycle: Cycle, stored: SelectingLog): Promise<Replay> {
  const { editor } = cycle;
  const ranked = await editor.select(currentSelection(stored.selection.question));
  const selection = redone(stored.selection.answer, ranked, (choices) => choices.map(({ id }) => id));

  const comparisons: Replay['comparisons'] = [];
  for (const { url, question, answer } of stored.comparisons) {
    const again = redone(answer, await editor.compare(withGuess(question)), ({ reason: _, ...verdict }) => verdict);
    comparisons.push({ url, title: question.article.title, ...again });
  }
  const writing = stored.writing && (await writeAgain(stored.writing, editor));
  return { selection, comparisons, writing, ...(await followRanking(cycle, stored, ranked.value, comparisons)) };
}

/** An older report says only whether tier 1 took the article for a repeat of the nearest post. */
function withGuess(stored: Omit<Comparison, 'guess'> & Partial<Comparison>): Comparison {
  const postId = stored.likelyRepeat ? stored.earlier[0]?.id : undefined;
  const reason = 'The local check guessed so.';
  return { guess: postId ? { kind: 'same', postId, reason } : { kind: 'different', reason }, ...stored };
}

async function writeAgain({ question, answer }: Consultation<Assignment, Copy>, editor: Editor) {
  const written = await editor.write(question).catch((error: unknown): Edited<Copy> => {
    if (!(error instanceof UnwritableError)) throw error;
    return { value: { summary: '', tag: '', language: question.language }, by: 'no one', notes: [error.message] };
  });
  const again = redone(answer, written, ({ summary, tag }) => [summary, tag]);
  return { title: question.article.title, ...again };
}

function redone<T>(before: Edited<T>, after: Edited<T>, essence: (value: T) => unknown): Redone<T> {
  return { before, after, isChanged: JSON.stringify(essence(before.value)) !== JSON.stringify(essence(after.value)) };
}

/** Goes down the new ranking as a cycle would, using what the stored one found out wherever that still holds. */
async function followRanking(
  cycle: Cycle,
  stored: SelectingLog,
  ranking: Choice[],
  comparisons: Replay['comparisons'],
): Promise<Pick<Replay, 'otherStories' | 'outcome'>> {
  const otherStories: OtherStory[] = [];
  for (const { id, topic } of ranking) {
    const title = stored.selection.question.candidates.find((candidate) => candidate.id === id)?.title ?? id;
    const read = stored.pages.filter(({ candidateId }) => candidateId === id);
    const compared = comparisons.find(({ url }) => read.some((page) => page.url === url));
    const relation = compared?.after.value;
    const obstacle = compared?.isChanged ? undefined : storedObstacle(stored, id);

    if (relation?.kind === 'same') {
      otherStories.push({ title, kind: 'passed-over', reason: `a repeat: ${relation.reason}` });
    } else if (id === writtenPage(stored)?.candidateId) {
      return { otherStories, outcome: 'same-story' };
    } else if (obstacle) {
      otherStories.push({ title, kind: 'passed-over', reason: `as in the stored cycle, ${obstacle}` });
    } else {
      const story = await draftOtherStory(cycle, stored, { title, topic, links: stored.shortlist[id] ?? [] }, relation);
      otherStories.push(story);
      if (story.kind === 'written') return { otherStories, outcome: 'other-story' };
    }
  }
  return { otherStories, outcome: 'nothing' };
}

/** What kept a story from going out in the stored cycle, other than its place in the editor's ranking. */
function storedObstacle(stored: SelectingLog, id: string): string | undefined {
  const skip = stored.skipped.findLast(({ stage, url }) => stage !== 'collect' && stored.shortlist[id]?.includes(url));
  if (skip) return skip.reason;
  const ranking = stored.selection.answer.value;
  const placeOf = (wanted: string | undefined) => ranking.findIndex((choice) => choice.id === wanted);
  const wasOvertaken = placeOf(id) >= 0 && placeOf(id) < placeOf(writtenPage(stored)?.candidateId);
  return wasOvertaken ? 'the mix of topics put it behind another story' : undefined;
}
