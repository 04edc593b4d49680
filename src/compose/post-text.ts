import {
  DEFAULT_TEMPLATE,
  distinctTags,
  hasPlaceholder,
  MAX_POST_BYTES,
  MAX_POST_GRAPHEMES,
  MIN_STORY_BYTES,
  MIN_STORY_GRAPHEMES,
  type PostForm,
  type TemplatePart,
  templateParts,
} from '../config/post-form.ts';
import { clip, graphemeCount } from '../text/length.ts';
import { joinSpans, type PostText, type Span, splitClosingTags, tagOf, tagSpan, typedSpans } from './facets.ts';
import { printableLine, printableLines } from './printable.ts';
import { normaliseTag } from './tag.ts';

export { MAX_POST_GRAPHEMES };

/** The editor's own tags give way before the story gets less than this. */
const STORY_GRAPHEMES_BEFORE_OWN_TAGS = 80;
/** A site's name can be a whole slogan. It gets no more than this, nor more than this share of the room. */
const MAX_OUTLET = { graphemes: 40, share: 1 / 3 };

const PLAIN_FORM: PostForm = { tags: [], ownTags: Number.POSITIVE_INFINITY };

/** What feeds, pages and editors give a post. None of it is ever scanned for placeholders, links or mentions. */
interface Story {
  summary: string;
  tag: string | null;
  moreTags?: string[];
  headline?: string;
  outlet?: string;
}

/** What goes in a template's placeholders. */
interface Fields {
  summary: string;
  headline: string;
  outlet: string;
  tags: string[];
}

interface Size {
  graphemes: number;
  bytes: number;
}

/** A post's text, with its words before the closing hashtags and its main hashtag. */
export interface Wording extends PostText {
  summary: string;
  tag: string | null;
}

export type EditedPost = ({ kind: 'composed' } & Wording) | { kind: 'refused'; reason: string };

/**
 * A story in the operator's form. The operator's words and fixed tags are never cut. To fit, the summary is cut first,
 * then the headline, and the editor's tags are left off when they would leave the story too little.
 */
export function composeText(story: Story, form: PostForm = PLAIN_FORM): PostText {
  const { template, fields, maxTags, fixedTags } = layOut(story, form);
  const offered = [story.tag ?? '', ...(story.moreTags ?? [])].flatMap((tag) => normaliseTag(tag) ?? []);
  const own = distinctTags([...fixedTags, ...offered]).slice(fixedTags.length, fixedTags.length + maxTags);
  const summary = withoutEndingIn([...fixedTags, ...own], printableLine(story.summary));

  const wanted = Math.min(graphemeCount(summary + fields.headline), STORY_GRAPHEMES_BEFORE_OWN_TAGS);
  const fitting = own.filter((_, at) => {
    const room = storyRoom(template, { ...fields, tags: [...fields.tags, ...own.slice(0, at + 1)] });
    return room.graphemes >= Math.max(wanted, MIN_STORY_GRAPHEMES) && room.bytes >= MIN_STORY_BYTES;
  });
  const tagged = { ...fields, tags: [...fields.tags, ...fitting] };

  // An editor that finds nothing better gives the headline, which the post should not say twice.
  const isSaidTwice = hasPlaceholder(template, 'headline') && isSameSentence(summary, fields.headline);
  const shown = isSaidTwice ? withoutSummary(template) : template;
  const room = storyRoom(shown, tagged);
  const headline = clipTo(fields.headline, hasPlaceholder(shown, 'summary') ? roomBeside(summary, room) : room);
  return render(shown, { ...tagged, headline, summary: clipTo(summary, less(room, sizeOf(headline))) });
}

/** What the form leaves to the editor: graphemes for its summary and tags, how many tags, and which are there already. */
export function editorsShare(
  story: Pick<Story, 'headline' | 'outlet'>,
  form: PostForm,
): { room: number; maxTags: number; fixedTags: string[]; showsSummary: boolean } {
  const { template, fields, maxTags, fixedTags } = layOut(story, form);
  const showsSummary = hasPlaceholder(template, 'summary');
  // An editor counts each tag with one space before it.
  // A dummy tag also measures the template's text around the tags.
  const standIns = maxTags > 0 ? ['x'] : [];
  const free = storyRoom(template, { ...fields, tags: [...fields.tags, ...standIns] }).graphemes;
  const room = free + standIns.length * ' #x'.length;
  const besideHeadline = Math.max(room - graphemeCount(fields.headline), Math.min(MIN_STORY_GRAPHEMES, room));
  return { room: showsSummary ? besideHeadline : MAX_POST_GRAPHEMES, maxTags, fixedTags, showsSummary };
}

/** The template, filled with all that does not come from the editor. */
function layOut(story: Pick<Story, 'headline' | 'outlet'>, form: PostForm) {
  const parts = templateParts(form.postTemplate ?? DEFAULT_TEMPLATE).map((part) =>
    typeof part === 'string' ? printableLines(part) : part,
  );
  const showsTags = hasPlaceholder(parts, 'tags');
  // The fixed tags go on every post, so a template that has no place for them gets one at its end.
  const template: TemplatePart[] = showsTags ? parts : [...parts, ' ', { placeholder: 'tags' }];
  const typed = distinctTags(parts.flatMap((part) => (typeof part === 'string' ? tagsIn(typedSpans(part)) : [])));
  const fixedTags = distinctTags([...typed, ...form.tags]);

  const headline = hasPlaceholder(template, 'headline') ? printableLine(story.headline ?? '') : '';
  const fields: Fields = { summary: '', headline, outlet: 'x', tags: fixedTags.slice(typed.length) };
  while (fields.tags.length > 0 && isOverfull(storyRoom(template, fields))) fields.tags.pop();
  const forOutlet = scaled(storyRoom(template, fields), MAX_OUTLET.share);
  forOutlet.graphemes = Math.min(forOutlet.graphemes, MAX_OUTLET.graphemes);
  fields.outlet = clipTo(printableLine(story.outlet ?? ''), forOutlet);
  return { template, fields, maxTags: showsTags ? form.ownTags : 0, fixedTags };
}

/** Settings that pass their checks never come to this, but the text must fit whatever it is given. */
function isOverfull({ graphemes, bytes }: Size): boolean {
  return graphemes < MIN_STORY_GRAPHEMES / 2 || bytes < MIN_STORY_BYTES / 2;
}

/** What is left for the summary and the headline. A letter holds the place of each, so that the spaces around it count. */
function storyRoom(template: TemplatePart[], fields: Fields): Size {
  const letters = Number(hasPlaceholder(template, 'summary')) + Number(hasPlaceholder(template, 'headline'));
  const { text } = render(template, { ...fields, summary: 'x', headline: 'x' });
  return less({ graphemes: MAX_POST_GRAPHEMES + letters, bytes: MAX_POST_BYTES + letters }, sizeOf(text));
}

/** The headline may have all but the little that a summary needs in order to say anything. */
function roomBeside(summary: string, room: Size): Size {
  const half = scaled(room, 1 / 2);
  const least = {
    graphemes: Math.min(half.graphemes, MIN_STORY_GRAPHEMES),
    bytes: Math.min(half.bytes, MIN_STORY_BYTES),
  };
  const needed = sizeOf(summary);
  return less(room, {
    graphemes: Math.min(needed.graphemes, least.graphemes),
    bytes: Math.min(needed.bytes, least.bytes),
  });
}

function render(template: TemplatePart[], fields: Fields): PostText {
  const filled = template.filter((part) => typeof part === 'string' || fields[part.placeholder].length > 0);
  return joinSpans(
    closedUp(filled).flatMap((part): Span[] => {
      if (typeof part === 'string') return typedSpans(part);
      if (part.placeholder !== 'tags') return [{ text: fields[part.placeholder] }];
      return fields.tags.flatMap((tag, at) => (at === 0 ? [tagSpan(tag)] : [{ text: ' ' }, tagSpan(tag)]));
    }),
  );
}

/** Where an empty placeholder has left two gaps side by side, the wider stays. None stays at either end. */
function closedUp(parts: TemplatePart[]): TemplatePart[] {
  const closed: TemplatePart[] = [];
  for (const part of parts) {
    const before = closed.at(-1);
    if (typeof part !== 'string' || typeof before !== 'string') {
      closed.push(part);
      continue;
    }
    const [left, right] = [before.trimEnd(), part.trimStart()];
    const gaps = [before.slice(left.length), part.slice(0, part.length - right.length)];
    const [gap] = gaps.sort(
      (one, other) => other.split('\n').length - one.split('\n').length || other.length - one.length,
    );
    closed[closed.length - 1] = left + gap + right;
  }
  return closed.map((part, at) => {
    if (typeof part !== 'string') return part;
    const words = at === 0 ? part.trimStart() : part;
    return at === closed.length - 1 ? words.trimEnd() : words;
  });
}

/** A dash or a colon that only joined the summary to the headline goes with it. */
function withoutSummary(template: TemplatePart[]): TemplatePart[] {
  const placeOf = (name: string) => template.findIndex((part) => typeof part !== 'string' && part.placeholder === name);
  const [summary, headline] = [placeOf('summary'), placeOf('headline')];
  const between = summary >= 0 && Math.abs(summary - headline) === 2 ? (summary + headline) / 2 : -1;
  return template.filter(
    (part, at) => at !== summary && !(at === between && typeof part === 'string' && /^[\s:|–—-]*$/.test(part)),
  );
}

function isSameSentence(one: string, other: string): boolean {
  const bare = (text: string) => text.replace(/[.。]$/, '').toLowerCase();
  return bare(one) === bare(other);
}

/** Models often end the summary with the post's tags as well. */
function withoutEndingIn(tags: string[], summary: string): string {
  const endings = new Set(tags.map((tag) => `#${tag}`.toLowerCase()));
  const words = summary.split(' ');
  return words.slice(0, Math.max(1, words.findLastIndex((word) => !endings.has(word.toLowerCase())) + 1)).join(' ');
}

function tagsIn(spans: Span[]): string[] {
  return spans.flatMap((span) => tagOf(span) ?? []);
}

function sizeOf(text: string): Size {
  return { graphemes: graphemeCount(text), bytes: Buffer.byteLength(text) };
}

function less(room: Size, used: Size): Size {
  return { graphemes: room.graphemes - used.graphemes, bytes: room.bytes - used.bytes };
}

function scaled({ graphemes, bytes }: Size, share: number): Size {
  return { graphemes: Math.floor(graphemes * share), bytes: Math.floor(bytes * share) };
}

function clipTo(text: string, { graphemes, bytes }: Size): string {
  return clip(text, graphemes, bytes);
}

/**
 * The operator's own wording of a whole post. It keeps its line breaks, and is refused rather than cut.
 * `earlier` is the text that it is an edit of, whose plain words stay plain.
 */
export function composeEdited(edited: string, earlier?: PostText): EditedPost {
  const text = printableLines(edited).trim();
  const reason = refusal(text);
  if (reason) return { kind: 'refused', reason };

  const spans = typedSpans(text, earlier);
  const { body, tags } = splitClosingTags(spans);
  const summary = joinSpans(body).text;
  if (!summary) return { kind: 'refused', reason: 'The post has only hashtags. Write a summary before them.' };
  return { kind: 'composed', ...joinSpans(spans), summary, tag: tags[0] ?? tagsIn(body)[0] ?? null };
}

/** The operator's wording of a new post, and after it those of the fixed tags that it lacks and has room for. */
export function composeOwn(words: string, { tags }: Pick<PostForm, 'tags'>): EditedPost {
  let post = composeEdited(words);
  for (const tag of tags) {
    if (post.kind === 'refused') break;
    const present = distinctTags(tagsIn(typedSpans(post.text)));
    const longer = composeEdited(`${post.text} #${tag}`);
    if (longer.kind === 'composed' && distinctTags([...present, tag]).length > present.length) post = longer;
  }
  return post;
}

function refusal(text: string): string | undefined {
  if (!text) return 'The post is empty. Write a summary.';
  const { graphemes, bytes } = sizeOf(text);
  if (graphemes > MAX_POST_GRAPHEMES) {
    return `The post has ${graphemes} characters, and Bluesky allows ${MAX_POST_GRAPHEMES}. Remove ${graphemes - MAX_POST_GRAPHEMES}.`;
  }
  if (bytes > MAX_POST_BYTES) {
    return `The post takes ${bytes} bytes, and Bluesky allows ${MAX_POST_BYTES}. Shorten it, or use fewer emoji.`;
  }
  return undefined;
}
