import { z } from 'zod';
import { graphemeCount } from '../text/length.ts';
import { nearestName } from '../text/spelling.ts';
import { list, text } from './values.ts';

// The settings that shape a post's text, and the limits within which they must do it.

export const MAX_POST_GRAPHEMES = 300;
export const MAX_POST_BYTES = 3000;
/** The lexicon allows 64 graphemes, but Bluesky's detector has counted UTF-16 code units, which is never more lenient. */
export const MAX_TAG_CODE_UNITS = 64;
/** What the operator's own words and tags must leave for the story. */
export const MIN_STORY_GRAPHEMES = 40;
export const MIN_STORY_BYTES = 400;

export const DEFAULT_TEMPLATE = '{{summary}} {{tags}}';

const PLACEHOLDERS = ['summary', 'headline', 'outlet', 'tags'] as const;
type Placeholder = (typeof PLACEHOLDERS)[number];
export type TemplatePart = string | { placeholder: Placeholder };

const PLACEHOLDER = /\{\{([^{}]*)\}\}/;
/** Braces that were meant for a placeholder: a pair that is left over, or single ones around a placeholder's name. */
const STRAY_BRACES = new RegExp(`\\{\\{ *\\w*\\}?|\\{?\\w* *\\}\\}|\\{ *(?:${PLACEHOLDERS.join('|')}) *\\}`, 'i');
const MAX_TEMPLATE_CODE_UNITS = 2 * MAX_POST_BYTES;

export interface PostForm {
  postTemplate?: string;
  /** Without their `#`. */
  tags: string[];
  ownTags: number;
}

/** The operator's words and the placeholders between them. A shell cannot easily pass a line break, so `\n` is one. */
export function templateParts(template: string): TemplatePart[] {
  return template.split(PLACEHOLDER).map((piece, at) => {
    if (at % 2 === 0) return piece.replaceAll('\\n', '\n');
    const placeholder = placeholderNamed(piece);
    return placeholder ? { placeholder } : `{{${piece}}}`;
  });
}

export function hasPlaceholder(parts: TemplatePart[], name: Placeholder): boolean {
  return parts.some((part) => typeof part !== 'string' && part.placeholder === name);
}

function placeholderNamed(name: string): Placeholder | undefined {
  return PLACEHOLDERS.find((placeholder) => placeholder === name.trim().toLowerCase());
}

export const postTemplate: z.ZodType<string> = z
  .string({ error: `expected text in quotes, such as "${DEFAULT_TEMPLATE}"` })
  .trim()
  .superRefine((template, context) => {
    const problem = templateProblem(template);
    if (problem) context.addIssue(problem);
  });

function templateProblem(template: string): string | undefined {
  if (template.length > MAX_TEMPLATE_CODE_UNITS) return 'this is longer than a whole post';
  const pieces = template.split(PLACEHOLDER);
  const names = pieces.filter((_, at) => at % 2 === 1);
  const unknown = names.find((name) => !placeholderNamed(name));
  if (unknown !== undefined) {
    const nearest = nearestName(unknown, PLACEHOLDERS);
    const choices = nearest ? [nearest] : PLACEHOLDERS;
    return `{{${unknown}}} is not a placeholder: use ${choices.map((name) => `{{${name}}}`).join(' or ')}`;
  }
  const [stray] = pieces.filter((_, at) => at % 2 === 0).flatMap((words) => STRAY_BRACES.exec(words) ?? []);
  if (stray) return `"${stray}" is not a whole placeholder: write two braces on each side, as in {{summary}}`;
  const repeated = names.map(placeholderNamed).find((name, at, all) => all.indexOf(name) < at);
  if (repeated) return `{{${repeated}}} may be used only once`;
  if (/[#＃@]\{\{/.test(template)) {
    return 'a placeholder cannot be made a hashtag or a mention: remove the # or @ before it';
  }
  const parts = templateParts(template);
  if (!hasPlaceholder(parts, 'summary') && !hasPlaceholder(parts, 'headline')) {
    return 'expected {{summary}} or {{headline}} in it, or no post would say what its story is';
  }
  return roomProblem(template, []);
}

const fixedTag: z.ZodType<string> = z
  .preprocess((value) => value ?? '#', text)
  .transform((tag) => tag.replace(/^[#＃]/, '').normalize())
  .superRefine((tag, context) => {
    const problem = tagProblem(tag);
    if (problem) context.addIssue(problem);
  });

/** Separated by commas, or written as in a post: `#Climate #Energy`. */
export const fixedTags: z.ZodType<string[]> = list(fixedTag, /[,\n]|\s(?=[#＃])/).transform(distinctTags);

/** A tag must be one that Bluesky's own app would find whole, or a tap on it would search for something else. */
function tagProblem(tag: string): string | undefined {
  if (tag === '') return 'expected a tag (in YAML a # starts a comment, so leave it out or use quotes)';
  if (tag.length > MAX_TAG_CODE_UNITS) return `a tag may have ${MAX_TAG_CODE_UNITS} characters at most`;
  if (/\s/.test(tag)) return `"${tag}" has a space: run its words together, or put a comma between two tags`;
  if (!/[^\d\p{P}]/u.test(tag)) return `"${tag}" needs a letter, since digits alone make no hashtag`;
  if (/[\p{C}#＃@,{}]|\u20e2|^\ufe0f|\p{P}$/u.test(tag)) {
    return `"${tag}" is not a hashtag: use letters and digits, with no punctuation at the end`;
  }
  return undefined;
}

/** The first of each tag. Neither network tells tags apart by letter case. */
export function distinctTags(tags: string[]): string[] {
  const folded = tags.map((tag) => tag.normalize('NFKC').toLowerCase());
  return tags.filter((_, at) => folded.indexOf(folded[at] ?? '') === at);
}

/** What is wrong with the template and the fixed tags together, when each is right by itself. */
export function postFormProblems({ postTemplate = DEFAULT_TEMPLATE, tags }: Omit<PostForm, 'ownTags'>): string[] {
  const problem = roomProblem(postTemplate, tags);
  return problem ? [`SKYDESK_POST_TEMPLATE with SKYDESK_TAGS: ${problem}.`] : [];
}

function roomProblem(template: string, tags: string[]): string | undefined {
  const words = templateParts(template).filter((part) => typeof part === 'string');
  const own = [words.join(''), ...tags].join(' #');
  const limits = [
    { unit: 'characters', used: graphemeCount(own), max: MAX_POST_GRAPHEMES, needed: MIN_STORY_GRAPHEMES },
    { unit: 'bytes', used: Buffer.byteLength(own), max: MAX_POST_BYTES, needed: MIN_STORY_BYTES },
  ];
  const passed = limits.find(({ used, max, needed }) => max - used < needed);
  if (!passed) return undefined;
  const { unit, used, max, needed } = passed;
  return `this leaves no room for the story: it takes ${used} of a post's ${max} ${unit}, and must leave ${needed}`;
}
