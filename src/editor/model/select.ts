import { z } from 'zod';
import type { Question } from '../../llm/ask-model.ts';
import { counted } from '../../text/phrasing.ts';
import { classify } from '../built-in/classify.ts';
import { bestRatedFirst } from '../built-in/select.ts';
import { type Beat, type Candidate, type Choice, type EarlierPost, type Selection, TONES } from '../editor.ts';
import type { Prompts } from '../prompts.ts';
import { renderTemplate } from '../template.ts';
import {
  age,
  block,
  excerpt,
  field,
  fitted,
  HEADLINE_TOKENS,
  oneOf,
  PUBLISHER_TOKENS,
  reasonField,
  row,
} from './question.ts';

const MAX_CHOICES = 5;
/** A feed's summary is shown whole. Only a feed that gives the entire article is cut to this. */
const MAX_SUMMARY_TOKENS = 130;
const POST_TOKENS = 80;
/** For each of the beat's sentence, keywords and excluded subjects. */
const BEAT_TOKENS = 150;
/** The latest posts are the likeliest to be retold, so they are shown with their text. Older ones give their headline. */
const POSTS_SHOWN_WHOLE = 6;

type Ranking = z.infer<ReturnType<typeof rankingSchema>>;

function rankingSchema(ids: string[], topics: string[]) {
  const choice = z.object({
    id: oneOf(ids),
    reason: reasonField,
    topic: oneOf(topics).optional().catch(undefined),
    tone: oneOf(TONES).optional().catch(undefined).describe('Bad, neutral or good news for those affected'),
    major: z.boolean().catch(false).describe('True only for rare news that would lead every front page'),
  });
  return z.object({ ranking: z.array(choice).describe(`Up to ${MAX_CHOICES} stories, best first; may be empty`) });
}

export function selectQuestion(selection: Selection, prompts: Prompts, topics: string[]): Question<Ranking> {
  const { candidates, recent, wantedTopics, postsPerDay, beat } = selection;
  const strongestFirst = bestRatedFirst(candidates);
  const rules = [...(beat ? beatRules(beat) : []), ...(postsPerDay === null ? [] : [paceRule(postsPerDay)])];

  // The weakest are dropped, and the rest keep their shuffled order.
  function shown(count: number) {
    const kept = new Set(strongestFirst.slice(0, count));
    return candidates.filter((candidate) => kept.has(candidate));
  }

  return fitted({
    task: 'select',
    entries: candidates.length,
    maxExcerptTokens: MAX_SUMMARY_TOKENS,
    leastExcerptTokens: MAX_SUMMARY_TOKENS,
    schema: (count) =>
      rankingSchema(
        shown(count).map(({ id }) => id),
        topics,
      ),
    prompt: (count, summaryTokens) =>
      renderTemplate(prompts.select, {
        candidates: block(
          'candidates',
          shown(count).map((candidate) => candidateRow(candidate, summaryTokens)),
        ),
        recent_posts: block(
          'recent_posts',
          recent
            .slice(0, count < candidates.length ? count : undefined)
            .map((post, place) =>
              row(
                age(post.ageHours),
                place < POSTS_SHOWN_WHOLE ? wordsOf(post) : field(post.title || post.lead, HEADLINE_TOKENS),
              ),
            ),
        ),
        wanted_topics: wantedTopics.join(', ') || 'none',
        topics: topics.join(', '),
      }) + rules.map((rule) => `\n\n${rule}`).join(''),
  });
}

// The operator's beat and selectivity are added by code, so that they hold under any prompt.

function beatRules({ beat, keywords, exclude }: Beat): string[] {
  const about = [beat && field(beat, BEAT_TOKENS), keywords.length > 0 && `(keywords: ${listed(keywords)})`].filter(
    Boolean,
  );
  return [
    about.length > 0 &&
      `This account has one subject: ${about.join(' ')}\nRank only stories that are mainly about it; a passing mention is not enough, however big the news. Judge importance within the subject, as its followers would. If nothing is on it, rank nothing.`,
    exclude.length > 0 && `Never rank a story about any of these, in whatever words: ${listed(exclude)}`,
  ].filter((rule) => rule !== false);
}

function listed(phrases: string[]): string {
  return field(phrases.join(', '), BEAT_TOKENS);
}

function paceRule(postsPerDay: number): string {
  return `The account has room for about ${postsPerDay} posts a day. Rank only what belongs among a day's ${postsPerDay} best.`;
}

function candidateRow(candidate: Candidate, summaryTokens: number): string {
  const { id, outlets, shares, ageHours, brokeHoursAgo, publisher, title, summary, follows } = candidate;
  const facts = [
    counted(outlets, 'outlet'),
    shares > 0 && `${shares} shares`,
    age(ageHours),
    age(brokeHoursAgo) !== age(ageHours) && `first reported ${age(brokeHoursAgo)}`,
  ];
  return row(
    id,
    facts.filter(Boolean).join(', '),
    field(publisher, PUBLISHER_TOKENS),
    field(title, HEADLINE_TOKENS),
    summary === title ? '' : excerpt(summary, summaryTokens),
    follows ? `WE POSTED ${age(follows.ageHours)}: ${wordsOf(follows)}` : '',
  );
}

function wordsOf({ title, lead }: EarlierPost): string {
  return [field(title, HEADLINE_TOKENS), lead !== title && field(lead, POST_TOKENS)].filter(Boolean).join('. ');
}

/** A repeated id counts once, and the built-in rules supply a topic or tone that the model got wrong. */
export function choicesOf({ ranking }: Ranking, candidates: Candidate[], topics: string[]): Choice[] {
  const unranked = new Map(candidates.map((candidate) => [candidate.id, candidate]));
  const choices = ranking.flatMap(({ id, topic, tone, major, reason }) => {
    const candidate = unranked.get(id);
    if (!candidate) return [];
    unranked.delete(id);
    const byRules = classify(candidate, topics);
    return { id, topic: topic ?? byRules.topic, tone: tone ?? byRules.tone, major, reason };
  });
  return choices.slice(0, MAX_CHOICES);
}
