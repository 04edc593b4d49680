import { z } from 'zod';
import type { Question } from '../../llm/ask-model.ts';
import type { Relation } from '../../stories/told.ts';
import { clip } from '../../text/length.ts';
import type { Comparison, EarlierPost } from '../editor.ts';
import type { Prompts } from '../prompts.ts';
import { renderTemplate } from '../template.ts';
import { age, block, excerpt, field, fitted, HEADLINE_TOKENS, oneOf, reasonField, row } from './question.ts';

export const MAX_POSTS_COMPARED = 15;
const OPENING_GRAPHEMES = 500;

/** The whole opening, in a script that takes a token a character. */
const OPENING_TOKENS = 520;

const NO_POST = 'none';

type Verdict = z.infer<ReturnType<typeof verdictSchema>>;

/** Record keys are long, and models miscopy them. */
function aliasOf(index: number): string {
  return `p${index + 1}`;
}

function verdictSchema(aliases: string[]) {
  return z
    .object({
      reason: reasonField,
      verdict: oneOf(['same', 'update', 'different']).describe(
        'same: already posted; update: a material new development of a posted story; different: another event',
      ),
      postId: oneOf([...aliases, NO_POST])
        .catch(NO_POST)
        .describe(`The matching post, or ${NO_POST} if different`),
    })
    .refine(({ verdict, postId }) => verdict === 'different' || postId !== NO_POST, {
      path: ['postId'],
      error: `expected the matching post, one of ${aliases.join(', ')}`,
    });
}

export function compareQuestion({ article, earlier }: Comparison, prompts: Prompts): Question<Verdict> {
  const posts = earlier
    .slice(0, MAX_POSTS_COMPARED)
    .map((post) => ({ ...post, lead: clip(post.lead, OPENING_GRAPHEMES) }));
  const quoted = block('article', [
    `Headline: ${field(article.title, HEADLINE_TOKENS)}`,
    `Text: ${field(clip(article.lead, OPENING_GRAPHEMES), OPENING_TOKENS)}`,
  ]);
  return fitted({
    task: 'compare',
    entries: posts.length,
    maxExcerptTokens: OPENING_TOKENS,
    schema: (count) => verdictSchema(posts.slice(0, count).map((_, index) => aliasOf(index))),
    prompt: (count, leadTokens) =>
      renderTemplate(prompts.sameStory, {
        article: quoted,
        earlier_posts: block(
          'earlier_posts',
          posts.slice(0, count).map((post, index) => postRow(post, index, leadTokens)),
        ),
      }),
  });
}

function postRow({ title, lead, ageHours }: EarlierPost, index: number, leadTokens: number): string {
  // A post made by hand has no headline, and must not shrink to nothing.
  return row(aliasOf(index), age(ageHours), field(title || lead, HEADLINE_TOKENS), title && excerpt(lead, leadTokens));
}

export function relationOf({ verdict, postId, reason }: Verdict, earlier: EarlierPost[]): Relation {
  const post = earlier.find((_, index) => aliasOf(index) === postId);
  return verdict === 'different' || !post ? { kind: 'different', reason } : { kind: verdict, postId: post.id, reason };
}
