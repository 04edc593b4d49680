import type { Settings } from '../../config/schema.ts';
import { sumOf } from '../../runtime/sum.ts';
import type { Tone } from '../editor.ts';
import { findPhrases, wordTable } from '../reading/word-lists.ts';

/** An OPML file can bring hundreds of folder names, and every topic costs tokens in each selection. */
const MAX_TOPICS = 24;

export const DEFAULT_TOPICS: string[] = [
  'world',
  'politics',
  'business',
  'technology',
  'science',
  'health',
  'environment',
  'culture',
  'sport',
];

export const GENERAL_TOPIC = 'world';
/** Points: a word in the summary is worth one. */
const TITLE_WORD_POINTS = 2;
const FEED_POINTS = 3.5;
/** A feed of world news carries every topic, so it says less. */
const GENERAL_FEED_POINTS = 1.5;
const MIN_TONE_POINTS = 2;
const TONE_WEIGHTS = { grave: -2, negative: -1, positive: 1, relief: 3 };

export function classify(
  story: { title: string; summary: string; feedTopic: string | null },
  topics: string[],
): { topic: string; tone: Tone } {
  return { topic: topicOf(story, topics), tone: toneOf(story) };
}

export function topicOf(story: { title: string; summary: string; feedTopic: string | null }, topics: string[]): string {
  const fromFeed = topics.find((topic) => topic.toLowerCase() === story.feedTopic?.toLowerCase());
  const isShipped = (topic: string) => wordTable('topics').has(topic.toLowerCase());
  if (fromFeed && !isShipped(fromFeed)) return fromFeed;

  const points = pointsFrom('topics', story);
  const feedPoints = fromFeed?.toLowerCase() === GENERAL_TOPIC ? GENERAL_FEED_POINTS : FEED_POINTS;
  const [best] = topics
    .map((topic) => ({ topic, points: points(topic.toLowerCase()) + (topic === fromFeed ? feedPoints : 0) }))
    .sort((a, b) => b.points - a.points);
  if (best && best.points > 0) return best.topic;
  return topics.find((topic) => topic.toLowerCase() === GENERAL_TOPIC) ?? topics[0] ?? GENERAL_TOPIC;
}

function toneOf(story: { title: string; summary: string }): Tone {
  const points = pointsFrom('tones', story);
  const balance = sumOf(Object.entries(TONE_WEIGHTS), ([key, weight]) => weight * points(key));
  if (Math.abs(balance) < MIN_TONE_POINTS) return 'neutral';
  return balance > 0 ? 'positive' : 'negative';
}

function pointsFrom(list: string, story: { title: string; summary: string }): (key: string) => number {
  const [inTitle, inSummary] = [findPhrases(list, story.title), findPhrases(list, story.summary)];
  return (key) => new Set(inTitle.get(key)).size * TITLE_WORD_POINTS + new Set(inSummary.get(key)).size;
}

/** The usual topics, and any that the operator has named for a feed or a target share. */
export function topicsFor(settings: Settings, feeds: { topic: string | null }[]): string[] {
  const named = [...Object.keys(settings.topicShares), ...feeds.flatMap(({ topic }) => topic ?? [])];
  return [...new Set([...DEFAULT_TOPICS, ...named])].slice(0, MAX_TOPICS);
}
