import type { ModelChain } from '../llm/chain.ts';
import { createBuiltInEditor } from './built-in/editor.ts';
import { type Edited, type Editor, NoEditorError } from './editor.ts';
import { compareQuestion, relationOf } from './model/compare.ts';
import { draftCopy } from './model/drafting.ts';
import { choicesOf, selectQuestion } from './model/select.ts';
import type { Prompts } from './prompts.ts';

interface EditorOptions {
  chain: ModelChain | undefined;
  prompts: Prompts;
  topics: string[];
  whenModelsFail: 'built-in' | 'skip';
  /** Whether a model checks each draft against the article, after the code has. */
  verifyPosts: boolean;
  defaultTag?: string;
}

/** The model editor with the built-in one behind it, or the built-in editor alone when there is no chain. */
export function createEditor(options: EditorOptions): Editor {
  const { chain, prompts, topics, whenModelsFail, defaultTag } = options;
  const builtIn = createBuiltInEditor({ topics, defaultTag });
  if (!chain) return builtIn;

  function requireStandIn(step: string, reason: string) {
    if (whenModelsFail === 'skip') throw new NoEditorError(`No model could ${step}: ${reason}`);
  }

  return {
    async select(selection) {
      if (selection.candidates.length === 0) return builtIn.select(selection);
      const answer = await chain.ask(selectQuestion(selection, prompts, topics));
      if (answer.kind === 'answered') {
        return { value: choicesOf(answer.value, selection.candidates, topics), by: answer.model, notes: answer.notes };
      }
      requireStandIn('choose a story', answer.reason);
      return standingIn(await builtIn.select(selection), answer.reason);
    },

    async compare(comparison) {
      const answer = await chain.ask(compareQuestion(comparison, prompts));
      if (answer.kind === 'answered') {
        return { value: relationOf(answer.value, comparison.earlier), by: answer.model, notes: answer.notes };
      }
      // The local guess writes nothing that followers see, so it stands whatever whenModelsFail says.
      return standingIn(await builtIn.compare(comparison), answer.reason);
    },

    async write(assignment) {
      const drafted = await draftCopy(assignment, { ...options, chain });
      if ('value' in drafted) return drafted;
      requireStandIn('write the post', drafted.unanswered);
      return standingIn(await builtIn.write(assignment), drafted.unanswered, drafted.notes);
    },
  };
}

function standingIn<T>(edited: Edited<T>, reason: string, earlierNotes: string[] = []): Edited<T> {
  const note = `No model answered, so the built-in editor stood in: ${reason}`;
  return { ...edited, notes: [...earlierNotes, note, ...edited.notes] };
}
