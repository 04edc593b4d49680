import { isEnglish } from '../../stories/judge.ts';
import type { NewsText } from '../../stories/similarity.ts';
import { createPhraseFinder } from './phrases.ts';

/** Gives a function from a text to the first of the excluded subjects that it names. */
export function createExclusion(subjects: string[]): (text: NewsText) => string | undefined {
  const find = createPhraseFinder(subjects);
  return (text) => {
    const [subject] = find(`${text.title}. ${text.lead}`, isEnglish(text)).keys();
    return subject;
  };
}

export function excludedReason(subject: string, where: string): string {
  return `excluded: “${subject}” is named in ${where} (SKYDESK_EXCLUDE)`;
}
