import { normaliseTag } from '../../compose/tag.ts';
import type { Source } from '../reading/source.ts';
import { findPhrases, isListed, wordTable } from '../reading/word-lists.ts';
import { wordsOf } from '../reading/words.ts';
import { subjectTags, tellsOfHarm } from './subject.ts';

/** A shipped topic is a tag only when the headline has one of its words, and the opening so many different ones. */
const MIN_TOPIC_WORDS = 3;
const TOPIC_SENTENCES = 8;

/** Best first: the story's subjects, or else the operator's default, and then its topic where that is plainly right. */
export function chooseTags(source: Source, summary: string, topic: string, defaultTag: string | undefined): string[] {
  const subjects = subjectTags(source, summary);
  const main = subjects.length > 0 ? subjects : [normaliseTag(defaultTag ?? '')];
  return [...main, topicTag(topic, source)].filter((tag) => tag !== undefined);
}

/** Whether a tag says no more than "news", in any of the main languages. */
export function isEmptyTag(tag: string): boolean {
  return isListed('tag-rules', 'empty', wordsOf(tag).join(''));
}

function topicTag(topic: string, source: Source): string | undefined {
  const key = topic.toLowerCase();
  if (!wordTable('topics').has(key)) {
    const own = normaliseTag(topic.replace(/(?<![\p{L}\p{M}])\p{Ll}/gu, (letter) => letter.toUpperCase()));
    return own && !isEmptyTag(own) ? own : undefined;
  }
  const { headline, description, paragraphs, language } = source;
  const opening = findPhrases(
    'topics',
    [headline, ...description, ...paragraphs.flat().slice(0, TOPIC_SENTENCES)].join('\n'),
  );
  const words = new Set(opening.get(key)).size;
  const leads = [...opening.values()].every((found) => new Set(found).size <= words);
  const isPlain = words >= MIN_TOPIC_WORDS && leads && findPhrases('topics', headline).has(key);
  return isPlain && !tellsOfHarm(headline) ? wordTable('topic-tags').get(`${language} ${key}`)?.[0] : undefined;
}
