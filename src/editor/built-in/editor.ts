import { MAX_POST_GRAPHEMES } from '../../compose/post-text.ts';
import { graphemeCount } from '../../text/length.ts';
import {
  type Assignment,
  BUILT_IN,
  type Comparison,
  type Copy,
  type Edited,
  type Editor,
  type Relation,
} from '../editor.ts';
import { findKnownNames } from '../reading/known-names.ts';
import { readSource, type Source } from '../reading/source.ts';
import { DEFAULT_TOPICS, GENERAL_TOPIC, topicOf } from './classify.ts';
import { headlineCopy, NO_TOPIC } from './headline.ts';
import { selectStories } from './select.ts';
import { subjectTags } from './subject.ts';
import { extractSummary } from './summary.ts';

const TOPIC_SENTENCES = 8;
const MIN_COUNTRIES_IN_WORLD_NEWS = 2;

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
  const roomBeside = (tag: string) => MAX_POST_GRAPHEMES - graphemeCount(` #${tag}`);
  // The post has a say in its tag, and the tag in the post's length, so the headline's shortest holds the place.
  const [provisional = fallback.tag] = subjectTags(source, '').sort((a, b) => a.length - b.length);
  const passage = extractSummary(source, roomBeside(provisional));
  const summary = passage ?? fallback.summary;
  const tag = subjectTags(source, summary).find((subject) => graphemeCount(summary) <= roomBeside(subject));
  const notes = passage ? [] : ['No sentence of the article stands alone, so the post is its headline.'];
  return edited({ summary, tag: tag ?? provisional, language: fallback.language }, notes);
}

/** A story is filed under the general topic when its headline says little. Its text may point to a better tag. */
function topicForTag({ topic }: Assignment, { headline, paragraphs, language }: Source): string {
  if (topic !== GENERAL_TOPIC) return topic;
  const summary = paragraphs.flat().slice(0, TOPIC_SENTENCES).join(' ');
  const byText = topicOf({ title: headline, summary, feedTopic: topic }, DEFAULT_TOPICS);
  if (byText !== GENERAL_TOPIC) return byText;
  const countries = findKnownNames(summary, language).filter(({ kind }) => kind === 'country');
  return new Set(countries.map(({ id }) => id)).size >= MIN_COUNTRIES_IN_WORLD_NEWS ? GENERAL_TOPIC : NO_TOPIC;
}

function edited<T>(value: T, notes: string[] = []): Edited<T> {
  return { value, by: BUILT_IN, notes };
}
