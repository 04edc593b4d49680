import { z } from 'zod';
import type { Question } from '../../llm/interview.ts';
import type { Assignment, Copy } from '../editor.ts';
import type { Prompts } from '../prompts.ts';
import { renderTemplate } from '../template.ts';
import { fitted } from './fitting.ts';
import { block, field, HEADLINE_TOKENS, PUBLISHER_TOKENS } from './quoting.ts';

const MAX_ARTICLE_TOKENS = 2000;
const EARLIER_POST_TOKENS = 150;
const DRAFT_TOKENS = 320;
const PROBLEM_TOKENS = 60;
const MAX_PROBLEMS = 4;

export interface SentBack {
  copy: Copy;
  problems: string[];
}

export function writeQuestion(
  assignment: Assignment,
  prompts: Prompts,
  sentBack?: SentBack,
): Question<{ summary: string; tag: string }> {
  const { article, topic, follows } = assignment;
  const language = new Intl.DisplayNames('en', { type: 'language' }).of(assignment.language) ?? assignment.language;
  const schema = z.object({
    summary: z.string().describe(`The text of the post in ${language}, without hashtags or links`),
    tag: z.string().catch('').describe('One hashtag, without # or spaces'),
  });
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
      }) + (sentBack ? rewriteRequest(sentBack) : ''),
  });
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

function postBlock({ summary, tag }: Copy): string {
  return block('post', [field(tag ? `${summary} #${tag}` : summary, DRAFT_TOKENS)]);
}
