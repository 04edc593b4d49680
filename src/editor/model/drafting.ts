import { MAX_POST_GRAPHEMES } from '../../compose/post-text.ts';
import { normaliseTag } from '../../compose/tag.ts';
import type { ModelChain } from '../../llm/chain.ts';
import { graphemeCount } from '../../text/length.ts';
import { headlineCopy } from '../built-in/headline.ts';
import { chooseTag, isEmptyTag } from '../built-in/tag.ts';
import { type Assignment, BUILT_IN, type Copy, type Edited } from '../editor.ts';
import { checkCopy } from '../grounding/check.ts';
import type { Prompts } from '../prompts.ts';
import { baseLanguage } from '../reading/language.ts';
import { readSource } from '../reading/source.ts';
import { type SentBack, verifyQuestion, writeQuestion } from './write.ts';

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
  return { value: headlineCopy(assignment, defaultTag), by: BUILT_IN, notes };
}

/** A bad tag is replaced, since it is not worth another call or the loss of a good summary. */
function review(draft: { summary: string; tag: string }, assignment: Assignment, defaultTag?: string) {
  const { language, topic } = assignment;
  const summary = tidied(draft.summary);
  // The topic always passes as a tag, which leaves the summary's own problems.
  const summaryProblems = checkCopy({ summary, tag: topic, language }, assignment);
  const tag = normaliseTag(draft.tag);
  const isTagSound =
    tag && !isEmptyTag(tag) && checkCopy({ summary, tag, language }, assignment).length === summaryProblems.length;
  const copy = {
    summary,
    tag: isTagSound ? tag : standInTag(assignment, summary, defaultTag),
    language,
  };
  return {
    copy,
    problems: summaryProblems.length > 0 ? summaryProblems : lengthProblems(copy),
    isTagReplaced: !isTagSound,
  };
}

/** The operator's tag, or else the built-in editor's, which is in the article's language and so suits no translation. */
function standInTag(assignment: Assignment, summary: string, defaultTag?: string): string {
  const source = readSource(assignment);
  const isTranslated = baseLanguage(assignment.language) !== source.language;
  return (
    normaliseTag(defaultTag ?? '') ?? (isTranslated ? '' : chooseTag(source, summary, assignment.topic, undefined))
  );
}

/** One line, without the hashtags that models like to end on. "#1" is a number, and stays. */
function tidied(summary: string): string {
  const words = summary.split(/[\s\p{Cc}]+/u).filter((word) => word !== '');
  return words.slice(0, words.findLastIndex((word) => !/^[#＃]\p{L}/u.test(word)) + 1).join(' ');
}

/** Cutting a post to fit could lose the "police allege" at its end, so the model shortens it. */
function lengthProblems({ summary, tag }: Copy): string[] {
  const excess = graphemeCount(tag ? `${summary}\n\n#${tag}` : summary) - MAX_POST_GRAPHEMES;
  return excess > 0 ? [`The post is at least ${excess} characters too long.`] : [];
}
