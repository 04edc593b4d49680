import type { CycleLog } from '../../cycle/cycle-log.ts';
import { asEarlierPost, type Comparison } from '../../editor/editor.ts';
import { findPost } from '../../store/posts.ts';
import type { Store } from '../../store/store.ts';
import type { Relation } from '../../stories/told.ts';
import type { DuplicatesRow } from '../suites/duplicates.ts';
import { type Card, type Question, questionId } from './question.ts';

/** A cycle can block hundreds of reports of the same few stories. */
const MAX_BLOCKS_PER_CYCLE = 3;

/** A digit says that the article repeats that post, and the letter of the same place that it updates it. */
const SAME_KEYS = '12345';
const UPDATE_KEYS = 'abcde';

type Subject = Pick<Comparison, 'article' | 'earlier'>;

/** What tier 2 decided, and a sample of what tier 1 blocked by itself. */
export async function repeatQuestions(cycleLog: CycleLog, store: Store): Promise<Question[]> {
  const compared = cycleLog.comparisons.map(({ question, answer }) => ({
    ...question,
    earlier: matchFirst(question, answer.value),
  }));
  return [...compared, ...(await blockedLocally(cycleLog, store))].map(questionOn);
}

function matchFirst({ earlier }: Comparison, relation: Relation): Comparison['earlier'] {
  const matched = relation.kind === 'different' ? undefined : relation.postId;
  return earlier.toSorted((a, b) => Number(b.id === matched) - Number(a.id === matched));
}

async function blockedLocally(cycleLog: CycleLog, store: Store): Promise<Subject[]> {
  const compared = new Set(cycleLog.comparisons.flatMap(({ url, question }) => [url, question.article.title]));
  const subjects = new Map<string, Subject>();
  for (const { url, title, postId } of cycleLog.skipped.toReversed()) {
    if (subjects.size === MAX_BLOCKS_PER_CYCLE) break;
    if (!postId || !title || subjects.has(postId) || compared.has(url) || compared.has(title)) continue;
    const post = await findPost(store, postId);
    // The posted report itself leaves nothing to judge.
    if (!post?.title || post.url === url || post.title === title) continue;
    const earlier = [asEarlierPost(post, cycleLog.startedAt)];
    subjects.set(postId, { article: { title, lead: '' }, earlier });
  }
  return [...subjects.values()];
}

function questionOn({ article, earlier }: Subject): Question {
  const id = questionId('duplicates', article.title, earlier[0]?.id);
  const rows = (sameAs: string | null, update = false): DuplicatesRow[] => [
    ...earlier.map((post) => ({ group: id, role: 'posted', ...post })),
    { group: id, role: 'candidate', id, ...article, sameAs, update },
  ];
  // The post that the bot matched is among these, but its place must not give it away.
  const shown = earlier
    .slice(0, SAME_KEYS.length)
    .sort((one, other) => one.ageHours - other.ageHours || one.title.localeCompare(other.title));
  const card: Card = {
    lines: [
      ...shown.map(({ title, lead }, index) => `Post ${index + 1}: ${title}\n  ${lead}`),
      '',
      `Article: ${article.title}${article.lead && `\n  ${article.lead}`}`,
      'Had followers seen this already?',
    ],
    answers: [
      ...shown.flatMap((post, index) => [
        { key: SAME_KEYS.charAt(index), meaning: `same as post ${index + 1}`, rows: rows(post.id) },
        { key: UPDATE_KEYS.charAt(index), meaning: `update to post ${index + 1}`, rows: rows(post.id, true) },
      ]),
      { key: 'n', meaning: 'no, a new story', rows: rows(null) },
    ],
  };
  return { suite: 'duplicates', id, prepare: async () => card };
}
