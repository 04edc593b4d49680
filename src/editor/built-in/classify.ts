import type { Tone } from '../editor.ts';

export const DEFAULT_TOPICS = [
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

export function classify(
  story: { title: string; summary: string; feedTopic: string | null },
  topics: string[],
): { topic: string; tone: Tone } {
  return { topic: topics.find((topic) => topic === story.feedTopic) ?? topics[0] ?? 'world', tone: 'neutral' };
}
