import { normaliseTag } from '../../compose/tag.ts';
import type { ModelChain } from '../../llm/chain.ts';
import { chooseTags, isEmptyTag } from '../built-in/tag.ts';
import { headlineCopy } from '../built-in/write.ts';
import { type Assignment, BUILT_IN, type Copy, type Edited, tagsOf } from '../editor.ts';
import { checkCopy } from '../grounding/check.ts';
import { countriesIn, isForeignTag } from '../grounding/tag.ts';
import { allowedTags, fittingTags, lengthWith, limitsOf } from '../post-limits.ts';
import type { Prompts } from '../prompts.ts';
import { baseLanguage } from '../reading/language.ts';
import { readSource, type Source } from '../reading/source.ts';
import { type Draft, type SentBack, verifyQuestion, writeQuestion } from './write.ts';

/** The first, and one rewrite. */
const MAX_DRAFTS = 2;

interface Drafting {
  chain: ModelChain;
  prompts: Prompts;
  verifyPosts: boolean;
  defaultTag?: string;
}

/** Copy that has passed its checks, or else the headline. Unanswered when no model could write a draft. */
export async function draftCopy(
  assignment: Assignment,
  { chain, prompts, verifyPosts, defaultTag }: Drafting,
): Promise<Edited<Copy> | { unanswered: string; notes: string[] }> {
  const notes: string[] = [];
  let sentBack: SentBack | undefined;

  for (let draft = 1; draft <= MAX_DRAFTS; draft++) {
    const written = await chain.ask(writeQuestion(assignment, prompts, sentBack));
    if (written.kind === 'unanswered') return { unanswered: written.reason, notes };
    notes.push(...written.notes);

    const { copy, problems, isTagReplaced } = review(written.value, assignment, defaultTag);
    if (isTagReplaced)
      notes.push(
        `The model's hashtag could not be used, so ${copy.tag ? `#${copy.tag} stands in` : 'the post has none'}.`,
      );

    if (problems.length === 0 && verifyPosts) {
      const check = await chain.ask(verifyQuestion(copy, assignment, prompts));
      if (check.kind === 'unanswered') {
        notes.push(`No model could check the draft, so the code's check stands: ${check.reason}`);
      } else {
        notes.push(...check.notes);
        if (!check.value.supported) problems.push('The article does not support the post.', ...check.value.problems);
      }
    }

    if (problems.length === 0) return { value: copy, by: written.model, notes };
    notes.push(`Draft ${draft} by ${written.model} was sent back: ${problems.join(' ')}`);
    sentBack = { copy, problems };
  }
  notes.push('No draft passed its checks, so the headline is used.');
  return { value: headlineCopy(assignment, defaultTag, sentBack && tagsOf(sentBack.copy)), by: BUILT_IN, notes };
}

/** A bad tag is dropped or replaced, since it is not worth another call or the loss of a good summary. */
function review(draft: Draft, assignment: Assignment, defaultTag?: string) {
  const { language, topic } = assignment;
  const { room, maxTags } = limitsOf(assignment);
  const source = readSource(assignment);
  const postLanguage = baseLanguage(language) ?? source.language;
  const summary = tidied(draft.summary);
  const offered = tagsOf({ tag: '', ...draft }).flatMap((tag) => normaliseTag(tag) ?? []);
  const sound = offered.filter((tag) => !isEmptyTag(tag) && !isForeignTag(tag, topic, postLanguage, source));

  const isTagReplaced = maxTags > 0 && sound.length === 0;
  const tags = allowedTags(
    isTagReplaced ? standInTags({ summary, refused: offered }, assignment, source, defaultTag) : sound,
    assignment,
  );
  const copy = { summary, ...fittingTags(summary, tags, room), language };

  const problems = checkCopy({ summary, tag: '', language }, assignment);
  // Cutting a post to fit could lose the "police allege" at its end, so the model shortens it.
  const excess = lengthWith(summary, tags.slice(0, 1)) - room;
  if (excess > 0) problems.push(`The post is at least ${excess} characters too long.`);
  return { copy, problems, isTagReplaced };
}

/** The operator's tag, or else the built-in editor's, which are in the article's language and so suit no translation. */
function standInTags(
  { summary, refused }: { summary: string; refused: string[] },
  { language, topic }: Assignment,
  source: Source,
  defaultTag?: string,
): string[] {
  const operators = normaliseTag(defaultTag ?? '');
  if (operators) return [operators];
  if (baseLanguage(language) !== source.language) return [];
  // When the model took the story to be about one country and the code about another, either may be wrong.
  const namesCountry = (tag: string) => countriesIn(tag, source.language).length > 0;
  const tags = chooseTags(source, summary, topic, undefined);
  return refused.some(namesCountry) ? tags.filter((tag) => !namesCountry(tag)) : tags;
}

/** One line, without the hashtags that models like to end on. "#1" is a number, and stays. */
function tidied(summary: string): string {
  const words = summary.split(/[\s\p{Cc}]+/u).filter((word) => word !== '');
  return words.slice(0, words.findLastIndex((word) => !/^[#＃]\p{L}/u.test(word)) + 1).join(' ');
}
