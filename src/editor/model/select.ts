import { z } from 'zod';
import type { Question } from '../../llm/interview.ts';
import { counted } from '../../text/phrasing.ts';
import { classify } from '../built-in/classify.ts';
import { newsworthiness } from '../built-in/rank.ts';
import { type Candidate, type Choice, type Selection, TONES } from '../editor.ts';
import type { Prompts } from '../prompts.ts';
import { renderTemplate } from '../template.ts';
import { oneOf, reasonField } from './fields.ts';
import { fitted } from './fitting.ts';
import { age, block, excerpt, field, HEADLINE_TOKENS, PUBLISHER_TOKENS, row } from './quoting.ts';

const MAX_CHOICES = 5;
const MAX_SUMMARY_TOKENS = 80;

/** Enough to recognise a story by. */
const RECENT_HEADLINE_TOKENS = 25;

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
  const { candidates, recent, wantedTopics } = selection;
  const strongestFirst = candidates
    .map((candidate) => ({ candidate, weight: newsworthiness(candidate) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ candidate }) => candidate);

  // The weakest are dropped, and the rest keep their shuffled order.
  function shown(count: number) {
    const kept = new Set(strongestFirst.slice(0, count));
    return candidates.filter((candidate) => kept.has(candidate));
  }

  return fitted({
    task: 'select',
    entries: candidates.length,
    maxExcerptTokens: MAX_SUMMARY_TOKENS,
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
            .slice(0, Math.ceil((recent.length * count) / candidates.length))
            .map((post) => row(age(post.ageHours), field(post.title || post.lead, RECENT_HEADLINE_TOKENS))),
        ),
        wanted_topics: wantedTopics.join(', ') || 'none',
        topics: topics.join(', '),
      }),
  });
}

function candidateRow({ id, outlets, shares, ageHours, publisher, title, summary }: Candidate, summaryTokens: number) {
  const reach = `${counted(outlets, 'outlet')}${shares > 0 ? `, ${shares} shares` : ''}`;
  return row(
    id,
    `${reach}, ${age(ageHours)}`,
    field(publisher, PUBLISHER_TOKENS),
    field(title, HEADLINE_TOKENS),
    summary === title ? '' : excerpt(summary, summaryTokens),
  );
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
