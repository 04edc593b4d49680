import { DEFAULT_TOPICS } from '../../src/editor/built-in/classify.ts';
import { createEditor } from '../../src/editor/create.ts';
import { loadPrompts } from '../../src/editor/prompts.ts';
import { modelBench } from './models.ts';

export const TITLE = 'Port of Valmora reopens after nine-day strike';
export const FIRST_SENTENCE = 'The port of Valmora reopened on Monday after dockers accepted a 6% pay rise.';
export const TEXT = `${FIRST_SENTENCE} The strike had left 40 ships waiting offshore.\n\nHarbour master Ines Okafor said the backlog would take two weeks to clear.`;

export function candidate(id, changes = {}) {
  return {
    id,
    title: TITLE,
    summary: TEXT,
    publisher: 'Valmora Post',
    outlets: 1,
    shares: 0,
    ageHours: 2,
    brokeHoursAgo: 2,
    feedTopic: null,
    follows: null,
    rating: { score: changes.outlets ?? 1, mustChance: 0, objection: null },
    ...changes,
  };
}

export function earlierPost(id, changes = {}) {
  return { id, title: 'Valmora dockers walk out over pay', lead: 'Dockers began a strike.', ageHours: 200, ...changes };
}

export function assignment(article = {}, changes = {}) {
  return {
    article: { title: TITLE, text: TEXT, description: '', publisher: 'Valmora Post', language: 'en', ...article },
    language: 'en',
    topic: 'business',
    follows: null,
    ...changes,
  };
}

/** A model editor over the mock services of `modelBench`. */
export async function editorBench({ promptsDir, whenModelsFail = 'built-in', verifyPosts = false, ...models } = {}) {
  const bench = await modelBench(models);
  const prompts = await loadPrompts(promptsDir);
  const settings = {
    chain: bench.chain(),
    prompts,
    topics: DEFAULT_TOPICS,
    whenModelsFail,
    verifyPosts,
    defaultTag: 'Wire',
  };
  return Object.assign(bench, { settings, editor: createEditor(settings) });
}
