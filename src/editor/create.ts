import type { Answer, ModelChain } from '../llm/chain.ts';
import { bestRatedFirst, selectCandidates } from './built-in/select.ts';
import { writeCopy } from './built-in/write.ts';
import {
  type Assignment,
  BUILT_IN,
  type Candidate,
  type Copy,
  type Edited,
  type Editor,
  NoEditorError,
  type Selection,
} from './editor.ts';
import { createScreen, type IsShown, knownToBeBlocked, postAsShown, WITHHELD } from './model/blocked-text.ts';
import { compareQuestion, MAX_POSTS_COMPARED, relationOf } from './model/compare.ts';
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

/** The models work, but gave no post for this article. They may well give one for the next. */
export class UnwritableError extends NoEditorError {
  override name = 'UnwritableError';
}

/** The model editor with the built-in one behind it, or the built-in editor alone when there is no chain. */
export function createEditor(options: EditorOptions): Editor {
  const { chain, prompts, topics, whenModelsFail, defaultTag } = options;
  const builtIn = createBuiltInEditor({ topics, defaultTag });
  if (!chain) return builtIn;
  const screen = createScreen(chain);
  let hasModelChosen = false;

  function requireStandIn(step: string, reason: string) {
    if (whenModelsFail === 'skip') throw new NoEditorError(`No model could ${step}: ${reason}`);
  }

  return {
    async select(selection) {
      const isKnown = await knownToBeBlocked(chain);
      if (selection.candidates.every(isKnown)) return builtIn.select({ ...selection, candidates: [] });

      const posts = [...selection.recent, ...selection.candidates.flatMap(({ follows }) => follows ?? [])];
      const { answer, isShown, isBlocked } = await screen(
        [...posts, ...bestRatedFirst(selection.candidates)],
        (models, isShown) => models.ask(selectQuestion(selectionAsShown(selection, isShown), prompts, topics)),
      );
      const allowed = selection.candidates.filter((candidate) => !isBlocked(candidate));
      const shown = allowed.filter(isShown);
      if (answer.kind === 'answered' && (shown.length > 0 || allowed.length === 0)) {
        hasModelChosen = true;
        return { value: choicesOf(answer.value, shown, topics), by: answer.model, notes: answer.notes };
      }
      const reason = answer.kind === 'answered' ? 'the search for a blocked text was cut short' : answer.reason;
      requireStandIn('choose a story', reason);
      return standingIn(await builtIn.select({ ...selection, candidates: allowed }), reason);
    },

    async compare(comparison) {
      const { guess } = comparison;
      const posts = comparison.earlier.slice(0, MAX_POSTS_COMPARED);
      const { answer, isShown } = await screen(posts, (models, isShown) => {
        const earlier = posts.map((post) => postAsShown(post, isShown));
        return models.ask(compareQuestion({ ...comparison, earlier }, prompts));
      });
      // A model that has not seen the likeliest match would call a repeat of it new.
      const isMatchHidden =
        guess.kind !== 'different' && posts.some((post) => post.id === guess.postId && !isShown(post));
      if (answer.kind === 'answered' && !isMatchHidden) {
        return { value: relationOf(answer.value, posts), by: answer.model, notes: answer.notes };
      }
      // A comparison writes nothing that followers see, so the local guess is used even when whenModelsFail is `skip`.
      const reason = answer.kind === 'answered' ? 'a content filter blocks the likeliest match' : answer.reason;
      return standingIn(await builtIn.compare(comparison), reason);
    },

    async write(assignment) {
      const { follows } = assignment;
      let attempt: DraftAttempt | undefined;
      const { answer } = await screen(follows ? [follows] : [], async (models, isShown) => {
        const shown = { ...assignment, follows: follows && postAsShown(follows, isShown) };
        attempt = await attemptDraft(shown, { ...options, chain: models });
        return attempt.answer;
      });

      if (answer.kind === 'answered') {
        if (answer.model === BUILT_IN && whenModelsFail === 'skip') {
          // The last note says that the headline is used.
          const objections = answer.notes.slice(0, -1);
          throw new UnwritableError(`No draft passed its checks. ${objections.join(' ')}`);
        }
        return { value: answer.value, by: answer.model, notes: answer.notes };
      }
      // If a model chose the news in this cycle, the filter objects only to this article, so the next story is tried.
      if (answer.isBlocked && (hasModelChosen || whenModelsFail === 'skip')) {
        throw new UnwritableError(`A content filter blocks the article: ${answer.reason}`);
      }
      if (attempt && 'value' in attempt.drafted) return attempt.drafted;
      requireStandIn('write the post', answer.reason);
      return standingIn(await builtIn.write(assignment), answer.reason, attempt?.drafted.notes);
    },
  };
}

/** A reply's schema needs at least one id to offer, so a blank candidate stands in when none is to be shown. */
function selectionAsShown(selection: Selection, isShown: IsShown): Selection {
  const blank = (candidate: Candidate) => ({ ...candidate, title: WITHHELD, summary: '', publisher: '' });
  const shown = selection.candidates.filter(isShown);
  const candidates = (shown.length > 0 ? shown : selection.candidates.slice(0, 1).map(blank)).map((candidate) => ({
    ...candidate,
    follows: candidate.follows && postAsShown(candidate.follows, isShown),
  }));
  return { ...selection, candidates, recent: selection.recent.map((post) => postAsShown(post, isShown)) };
}

interface DraftAttempt {
  drafted: Awaited<ReturnType<typeof draftCopy>>;
  /** Blocked if any step was: the writing, the rewriting or the check. */
  answer: Answer<Copy>;
}

async function attemptDraft(
  assignment: Assignment,
  options: EditorOptions & { chain: ModelChain },
): Promise<DraftAttempt> {
  let block: Answer<Copy> | undefined;
  const ask: ModelChain['ask'] = async (question) => {
    const answer = await options.chain.ask(question);
    if (answer.kind === 'unanswered' && answer.isBlocked) block = answer;
    return answer;
  };
  const drafted = await draftCopy(assignment, { ...options, chain: { ...options.chain, ask } });
  const answer: Answer<Copy> =
    'value' in drafted
      ? { kind: 'answered', value: drafted.value, model: drafted.by, notes: drafted.notes }
      : { kind: 'unanswered', reason: drafted.unanswered };
  return { drafted, answer: block ?? answer };
}

function standingIn<T>(edited: Edited<T>, reason: string, earlierNotes: string[] = []): Edited<T> {
  const note = `No model answered, so the built-in editor stood in: ${reason}`;
  return { ...edited, notes: [...earlierNotes, note, ...edited.notes] };
}

/** The editor for when there is no key or no model answers. It goes by the learned ratings and the local repeat check. */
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
