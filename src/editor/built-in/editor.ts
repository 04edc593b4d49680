import {
  type Assignment,
  BUILT_IN,
  type Comparison,
  type Copy,
  type Edited,
  type Editor,
  type Relation,
} from '../editor.ts';
import { readSource, type Source } from '../reading/source.ts';
import { classify, DEFAULT_TOPICS, GENERAL_TOPIC } from './classify.ts';
import { headlineCopy } from './headline.ts';
import { selectStories } from './select.ts';
import { subjectTag } from './subject.ts';
import { extractSummary } from './summary.ts';

const TOPIC_SENTENCES = 8;

/** The editor that works by rules, for when there is no key or no model answers. */
export function createBuiltInEditor(options: { topics: string[]; defaultTag?: string }): Editor {
  return {
    select: async (selection) => edited(selectStories(selection, options.topics)),
    compare: async (comparison) => edited(relationOf(comparison)),
    write: async (assignment) => writeCopy(assignment, options.defaultTag),
  };
}

/** Rules cannot tell an update from a retelling, so the local check's guess stands. */
function relationOf({ earlier: [closest], likelyRepeat }: Comparison): Relation {
  if (likelyRepeat && closest) {
    return { kind: 'same', postId: closest.id, reason: `Its wording is close to the earlier post "${closest.title}".` };
  }
  return { kind: 'different', reason: 'Its wording is not close enough to any earlier post.' };
}

function writeCopy(assignment: Assignment, defaultTag: string | undefined): Edited<Copy> {
  const source = readSource(assignment);
  const fallback = headlineCopy({ ...assignment, topic: topicForTag(assignment, source) }, defaultTag);
  const passage = extractSummary(source);
  const summary = passage ?? fallback.summary;
  const notes = passage ? [] : ['No sentence of the article stands alone, so the post is its headline.'];
  return edited({ summary, tag: subjectTag(source, summary) ?? fallback.tag, language: fallback.language }, notes);
}

/** A story is filed under the general topic when its headline says little. Its text may point to a better tag. */
function topicForTag({ topic }: Assignment, { headline, paragraphs }: Source): string {
  if (topic !== GENERAL_TOPIC) return topic;
  const summary = paragraphs.flat().slice(0, TOPIC_SENTENCES).join(' ');
  return classify({ title: headline, summary, feedTopic: topic }, DEFAULT_TOPICS).topic;
}

function edited<T>(value: T, notes: string[] = []): Edited<T> {
  return { value, by: BUILT_IN, notes };
}
