import { BUILT_IN, type Comparison, type Edited, type Editor, type Relation } from '../editor.ts';
import { selectStories } from './select.ts';
import { writeCopy } from './write.ts';

/** The editor that works by rules, for when there is no key or no model answers. */
export function createBuiltInEditor(options: { topics: string[]; defaultTag?: string }): Editor {
  return {
    select: async (selection) => edited(selectStories(selection, options.topics)),
    compare: async (comparison) => edited(relationOf(comparison)),
    write: async (assignment) => writeCopy(assignment, options.defaultTag),
  };
}

/** Rules cannot tell an update from a retelling, so the local check's guess stands. */
function relationOf({ earlier: [closest], likelyRepeat }: Comparison): Relation {
  if (likelyRepeat && closest) {
    return { kind: 'same', postId: closest.id, reason: `Its wording is close to the earlier post "${closest.title}".` };
  }
  return { kind: 'different', reason: 'Its wording is not close enough to any earlier post.' };
}

function edited<T>(value: T, notes: string[] = []): Edited<T> {
  return { value, by: BUILT_IN, notes };
}
