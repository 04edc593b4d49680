import type { Answer, ModelChain } from '../../llm/chain.ts';
import { digest } from '../../llm/model.ts';
import type { Candidate, EarlierPost } from '../editor.ts';

// A provider's content filter rejects a whole prompt for one headline in it, and does not say which. Gemini's cannot be
// turned off, and news of child abuse sets it off. So the text has to be found by asking again with less.

/** For one cycle: enough to find two texts among a full shortlist and a day's posts. The next cycle finds any more. */
const MAX_SEARCH_CALLS = 20;

/** Stands for a text that is left out where its place must be kept. */
export const WITHHELD = '(withheld)';

/** Outside text that a question can do without. */
type Quoted = Candidate | EarlierPost;

export type IsShown = (text: Quoted) => boolean;

/** Puts the question to this chain, with only the texts that are to be shown. */
type Ask<T> = (chain: ModelChain, isShown: IsShown) => Promise<Answer<T>>;

interface Screened<T> {
  answer: Answer<T>;
  /** False for a blocked text, and for those that a search which was cut short did not reach. */
  isShown: IsShown;
  isBlocked(text: Quoted): boolean;
}

/** Asks without the texts that the models block, finding any that are not yet known. `texts` runs most needed first. */
type Screen = <T>(texts: Quoted[], ask: Ask<T>) => Promise<Screened<T>>;

/** Tells the texts that earlier searches have found. */
export async function knownToBeBlocked(chain: ModelChain | undefined): Promise<(text: Quoted) => boolean> {
  const blocked = await chain?.blockedTexts?.read();
  return (text) => blocked?.has(idOf(text)) ?? false;
}

export function createScreen(chain: ModelChain): Screen {
  // One model's block settles a step of the search, so the others are spared the call.
  const searching: ModelChain = { ...chain, ask: (question) => chain.ask({ ...question, stopsAtBlock: true }) };
  let searchCalls = 0;

  return async function screen<T>(texts: Quoted[], ask: Ask<T>): Promise<Screened<T>> {
    const blocked = (await chain.blockedTexts?.read()) ?? new Set<string>();
    const suspects = [...new Map(texts.map((text) => [idOf(text), text]))].filter(([id]) => !blocked.has(id));
    const notes: string[] = [];

    async function askWithFirst(count: number, asked: ModelChain) {
      const shown = new Set(suspects.slice(0, count).map(([id]) => id));
      const isShown = (text: Quoted) => shown.has(idOf(text));
      return { answer: await ask(asked, isShown), isShown };
    }

    let best = await askWithFirst(suspects.length, chain);
    // The question is answered with the first `passing` suspects, and blocked with the first `failing`. When the two
    // meet, the suspect between them is to blame. Asking with none comes first, since the cause may lie elsewhere.
    let passing = -1;
    let failing = isBlock(best.answer) ? suspects.length : 0;
    let count = 0;
    while (failing > 0 && passing < suspects.length && searchCalls++ < MAX_SEARCH_CALLS) {
      const tried = await askWithFirst(count, searching);
      if (tried.answer.kind === 'answered') [best, passing] = [tried, count];
      else if (isBlock(tried.answer)) failing = count;
      else break;

      count = Math.floor((passing + failing) / 2);
      const culprit = failing === passing + 1 ? suspects[passing] : undefined;
      if (!culprit) continue;
      const [id, text] = culprit;
      suspects.splice(passing, 1);
      blocked.add(id);
      await chain.blockedTexts?.add(id);
      notes.push(`A content filter blocks “${text.title || textOf(text)}”, so the models are no longer shown it.`);
      count = suspects.length;
    }

    const { answer, isShown } = best;
    return {
      answer: answer.kind === 'answered' ? { ...answer, notes: [...notes, ...answer.notes] } : answer,
      isShown,
      isBlocked: (text) => blocked.has(idOf(text)),
    };
  };
}

function isBlock(answer: Answer<unknown>): boolean {
  return answer.kind === 'unanswered' && answer.isBlocked === true;
}

/** The post itself or, if it is not to be shown, the bare fact that there was one. */
export function postAsShown(post: EarlierPost, isShown: IsShown): EarlierPost {
  return isShown(post) ? post : { ...post, title: WITHHELD, lead: '' };
}

/** A text is known by its words, because a candidate's id lasts one cycle and a rewritten text deserves another try. */
function idOf(text: Quoted): string {
  return digest(text.title, textOf(text));
}

function textOf(text: Quoted): string {
  return 'summary' in text ? text.summary : text.lead;
}
