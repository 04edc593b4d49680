import { composeText } from '../compose/post-text.ts';
import type { Choice, Copy } from '../editor/editor.ts';
import type { Redone, Replay, SelectingLog } from '../eval/replay.ts';
import type { OtherStory } from '../eval/replay-story.ts';
import type { Relation } from '../stories/told.ts';
import { paint } from './terminal.ts';

const OUTCOMES: Record<Replay['outcome'], string> = {
  'same-story': 'The same story would go out.',
  'other-story': 'Another story would go out.',
  nothing: 'Nothing would go out.',
};

export function describeReplay(stored: SelectingLog, replay: Replay): string {
  const { selection, comparisons, writing, otherStories, outcome } = replay;
  const titleOf = ({ id }: Choice) => stored.selection.question.candidates.find((one) => one.id === id)?.title;
  const ranking = (choices: Choice[]) =>
    choices.length === 0
      ? ['nothing is worth posting']
      : choices.map((choice, place) => `${place + 1}. ${titleOf(choice)} (${choice.reason})`);
  return [
    describeStep('Selection', selection, ranking),
    ...comparisons.map((comparison) =>
      describeStep(`Repeat check of “${comparison.title}”`, comparison, relationLines),
    ),
    ...(writing ? [describeStep(`Post on “${writing.title}”`, writing, copyLines)] : []),
    ...otherStories.map(describeOtherStory),
    paint('bold', OUTCOMES[outcome]),
  ].join('\n\n');
}

function describeStep<T>(name: string, { before, after, isChanged }: Redone<T>, lines: (value: T) => string[]): string {
  const editors = before.by === after.by ? after.by : `${before.by}, now ${after.by}`;
  const body = isChanged
    ? [
        ...lines(before.value).map((line) => paint('red', `- ${line}`)),
        ...lines(after.value).map((line) => paint('green', `+ ${line}`)),
      ]
    : lines(after.value).map((line) => `  ${line}`);
  const heading = `${paint('bold', name)}: ${isChanged ? 'changed' : 'unchanged'} (${editors})`;
  return [heading, ...body, ...noteLines(after.notes)].join('\n');
}

function describeOtherStory(story: OtherStory): string {
  if (story.kind === 'passed-over') return `${paint('bold', `Passed over “${story.title}”`)}: ${story.reason}`;
  const { title, url, copy, follows } = story;
  return [
    `${paint('bold', `Post on “${title}”`)}: new${follows ? `, updating “${follows.title}”` : ''} (${copy.by})`,
    ...[...copyLines(copy.value), url].map((line) => paint('green', `+ ${line}`)),
    ...noteLines(copy.notes),
  ].join('\n');
}

function relationLines({ kind, reason }: Relation): string[] {
  return [`${kind}: ${reason}`];
}

function copyLines({ summary, tag }: Copy): string[] {
  return [composeText({ summary, tag }).text];
}

function noteLines(notes: string[]): string[] {
  return notes.map((note) => paint('dim', `  ${note}`));
}
