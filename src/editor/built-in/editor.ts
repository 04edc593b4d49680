import { BUILT_IN, type Edited, type Editor } from '../editor.ts';
import { selectCandidates } from './select.ts';
import { writeCopy } from './write.ts';

/** The editor for when there is no key or no model answers. It goes by the learned ratings and tier 1's guess. */
export function createBuiltInEditor(options: { topics: string[]; defaultTag?: string }): Editor {
  return {
    select: async (selection) => edited(selectCandidates(selection, options.topics)),
    compare: async ({ guess }) => edited(guess),
    write: async (assignment) => writeCopy(assignment, options.defaultTag),
  };
}

function edited<T>(value: T): Edited<T> {
  return { value, by: BUILT_IN, notes: [] };
}
