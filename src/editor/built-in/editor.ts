import { BUILT_IN, type Editor } from '../editor.ts';
import { classify } from './classify.ts';
import { headlineCopy } from './headline.ts';
import { newsworthiness } from './rank.ts';

export function createBuiltInEditor(options: { topics: string[]; defaultTag?: string }): Editor {
  return {
    async select({ candidates }) {
      const value = candidates
        .toSorted((a, b) => newsworthiness(b) - newsworthiness(a))
        .slice(0, 10)
        .map((story) => ({
          id: story.id,
          ...classify(story, options.topics),
          major: false,
          reason: `${story.outlets} outlets`,
        }));
      return { value, by: BUILT_IN, notes: [] };
    },
    async compare({ earlier: [post], likelyRepeat }) {
      return {
        value:
          likelyRepeat && post
            ? { kind: 'same', postId: post.id, reason: 'Close in wording.' }
            : { kind: 'different', reason: 'Not close in wording.' },
        by: BUILT_IN,
        notes: [],
      };
    },
    async write(assignment) {
      return { value: headlineCopy(assignment, options.defaultTag), by: BUILT_IN, notes: [] };
    },
  };
}
