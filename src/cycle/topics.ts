import type { Settings } from '../config/schema.ts';
import { DEFAULT_TOPICS } from '../editor/built-in/classify.ts';

/** An OPML file can bring hundreds of folder names, and every topic costs tokens in each selection. */
const MAX_TOPICS = 24;

/** The usual topics, and any that the operator has named for a feed or a target share. */
export function topicsFor(settings: Settings, feeds: { topic: string | null }[]): string[] {
  const named = [...Object.keys(settings.topicShares), ...feeds.flatMap(({ topic }) => topic ?? [])];
  return [...new Set([...DEFAULT_TOPICS, ...named])].slice(0, MAX_TOPICS);
}
