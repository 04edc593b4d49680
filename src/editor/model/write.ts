import { z } from 'zod';
import type { Question } from '../../llm/ask-model.ts';
import { type Assignment, type Copy, tagsOf } from '../editor.ts';
import { limitsOf, USUAL_SUMMARY_GRAPHEMES } from '../post-limits.ts';
import type { Prompts } from '../prompts.ts';
import { renderTemplate } from '../template.ts';
import { block, field, fitted, HEADLINE_TOKENS, PUBLISHER_TOKENS } from './question.ts';

const MAX_ARTICLE_TOKENS = 2000;
const EARLIER_POST_TOKENS = 150;
const DRAFT_TOKENS = 320;
const PROBLEM_TOKENS = 60;
const MAX_PROBLEMS = 4;
/** What a tag takes of a post, as a rule, with its space and `#`. */
const USUAL_TAG_GRAPHEMES = 15;
/** Models count characters badly, so they are asked to fill only this share of the room. */
const AIMED_SHARE = 0.8;

export interface Draft {
  summary: string;
  tag?: string;
  moreTags?: string[];
}

export interface SentBack {
  copy: Copy;
  problems: string[];
}

export function writeQuestion(assignment: Assignment, prompts: Prompts, sentBack?: SentBack): Question<Draft> {
  const { article, topic, follows } = assignment;
  const language = new Intl.DisplayNames('en', { type: 'language' }).of(assignment.language) ?? assignment.language;
  const schema = draftSchema(language, limitsOf(assignment).maxTags);
  const earlier = follows
    ? block('earlier_post', [field(`${follows.title}. ${follows.lead}`, EARLIER_POST_TOKENS)])
    : '';
  return fitted({
    task: 'write',
    entries: 1,
    maxExcerptTokens: MAX_ARTICLE_TOKENS,
    schema: () => schema,
    prompt: (_, textTokens) =>
      renderTemplate(prompts.write, {
        article: articleBlock(article, textTokens),
        language,
        topic,
        earlier_post: earlier,
      }) +
      formRequest(assignment) +
      (sentBack ? rewriteRequest(sentBack) : ''),
  });
}

function draftSchema(language: string, maxTags: number): z.ZodType<Draft> {
  const plain = z.object({
    summary: z.string().describe(`The text of the post in ${language}, without hashtags or links`),
  });
  if (maxTags === 0) return plain;
  const tagged = plain.extend({ tag: z.string().catch('').describe('One hashtag, without # or spaces') });
  if (maxTags === 1) return tagged;
  return tagged.extend({
    moreTags: z.array(z.string()).catch([]).describe('Further hashtags, best first, without # or spaces'),
  });
}

/** What the operator's settings change. It follows the prompt, so that it holds for a rewritten one too. */
function formRequest(assignment: Assignment): string {
  const { room, maxTags, fixedTags } = limitsOf(assignment);
  const aim = Math.floor(AIMED_SHARE * Math.max(room - maxTags * USUAL_TAG_GRAPHEMES, room / 2));
  const requests = [
    aim < USUAL_SUMMARY_GRAPHEMES && `Room is short: keep the text under ${aim} characters.`,
    maxTags === 0 && 'Give no hashtag.',
    maxTags > 1 &&
      `Give up to ${maxTags} hashtags in all, each for a different main subject of the article. Fewer is better than a weak one.`,
    maxTags > 0 && fixedTags.length > 0 && `The post already has #${fixedTags.join(' #')}, so choose others.`,
  ].filter(Boolean);
  return requests.length > 0 ? `\n\n${requests.join(' ')}` : '';
}

function rewriteRequest({ copy, problems }: SentBack): string {
  const listed = block(
    'problems',
    problems.slice(0, MAX_PROBLEMS).map((problem) => field(problem, PROBLEM_TOKENS)),
  );
  return `\n\nThis draft was sent back. Write the post again without its problems.\n${postBlock(copy)}\n${listed}`;
}

export function verifyQuestion(
  copy: Copy,
  { article }: Assignment,
  prompts: Prompts,
): Question<{ problems: string[]; supported: boolean }> {
  const schema = z.object({
    problems: z.array(z.string()).catch([]).describe('Each fault in one short sentence; empty if there is none'),
    supported: z.boolean().describe('True if the article supports the whole post'),
  });
  return fitted({
    task: 'verify',
    entries: 1,
    maxExcerptTokens: MAX_ARTICLE_TOKENS,
    schema: () => schema,
    prompt: (_, textTokens) =>
      renderTemplate(prompts.verify, { post: postBlock(copy), article: articleBlock(article, textTokens) }),
  });
}

function articleBlock({ publisher, title, text, description }: Assignment['article'], textTokens: number): string {
  return block('article', [
    `Publisher: ${field(publisher, PUBLISHER_TOKENS)}`,
    `Headline: ${field(title, HEADLINE_TOKENS)}`,
    `Text: ${field(text || description, textTokens)}`,
  ]);
}

function postBlock(copy: Copy): string {
  return block('post', [field([copy.summary, ...tagsOf(copy)].join(' #'), DRAFT_TOKENS)]);
}
