import type { Assignment, Copy } from '../editor.ts';

export function headlineCopy({ article, topic, language }: Assignment, defaultTag?: string): Copy {
  return { summary: article.title, tag: defaultTag ?? topic, language: article.language ?? language };
}
