import { shippedList } from '../../text/file.ts';
import { isBlock, isFurniture, isHidden, isTextless } from './tag-kinds.ts';
import { textSize } from './text-size.ts';
import { hasEntry, type Tag } from './tree.ts';

/** A block with less unlinked text than this, in characters, is a label rather than prose. */
const MIN_PROSE_SIZE = 60;

/** An element with this share of the page's prose is a wrapper, whatever it is called (`has-sidebar`). */
const WRAPPER_SHARE = 0.4;

const MIN_CLUSTER_LINKS = 3;

const ASIDE_TAGS = new Set(['aside', 'button', 'dialog', 'figcaption', 'form', 'h1', 'header', 'label']);
const ASIDE_ROLES = new Set(['alertdialog', 'banner', 'button', 'complementary', 'dialog', 'tooltip']);
const ASIDE_PROPERTIES = /\b(?:author|caption|comment|datemodified|datepublished|headline|keywords)\b/i;
const FIGURE_TEXT_TAGS = new Set(['blockquote', 'pre', 'table']);
const COMMENT_NAMES = new Set(['comments', 'commentlist', 'disqus']);

/** Content management systems put an article's tags and settings in class names: `tag-ads`, `comments-open`. */
const DESCRIPTIVE_CLASS = /^(?:tag|category|topic|has|with|no|is|format)-|-(?:open|closed|enabled|disabled)$/;

/** Utility classes such as `print:hidden` and `[&_.caption]:mt-2` name conditions, not the element. */
const CONDITIONAL_CLASS = /[:[]/;

let clutterNames: Set<string> | undefined;

interface Weight {
  prose: number;
  holdsStory: boolean;
  holdsFigureText: boolean;
}

/** A copy of the page without menus, captions, bylines, share bars, related stories, pitches and comments. */
export function withoutClutter(root: Tag): Tag {
  const weights = new Map<Tag, Weight>();
  weigh(root, weights, false);
  const wrapperProse = (weights.get(root)?.prose ?? 0) * WRAPPER_SHARE;

  function isKept(tag: Tag, inSentence: boolean): boolean {
    const weight = weights.get(tag);
    if (!weight) return false;
    if (weight.prose > wrapperProse || (weight.holdsStory && weight.prose > wrapperProse / 2)) return true;
    if (isHidden(tag) || isFurniture(tag) || isLinkCluster(tag)) return false;
    // A link or a name in the middle of a sentence is part of it, whatever its class.
    if (inSentence && !isBlock(tag.name) && weight.prose === 0 && !namesOf(tag).includes('sr-only')) return true;
    return !isClutter(tag, weight);
  }

  function copy(tag: Tag): Tag {
    const inSentence = tag.children.some((child) => typeof child === 'string' && child.trim() !== '');
    const children = tag.children.flatMap<Tag | string>((child) => {
      if (typeof child === 'string') return child;
      if (isKept(child, inSentence)) return copy(child);
      return isBlock(child.name) && inSentence ? { name: 'br', attributes: {}, children: [] } : [];
    });
    // Readability would drop the story for a misleading name on its wrapper.
    const names = namesOf(tag).filter((name) => !isClutterName(name));
    return { name: tag.name, attributes: { class: names.join(' '), itemprop: tag.attributes.itemprop }, children };
  }

  return copy(root);
}

/** Records the weight of each element that may hold the story, and returns its text not yet counted in a block. */
function weigh(tag: Tag, weights: Map<Tag, Weight>, linked: boolean): number {
  const weight = {
    prose: 0,
    holdsStory: tag.name === 'h1' || hasEntry(tag, 'itemprop', 'articlebody'),
    holdsFigureText: FIGURE_TEXT_TAGS.has(tag.name),
  };
  let loose = 0;
  for (const child of tag.children) {
    if (typeof child === 'string') {
      if (!linked) loose += textSize(child.trim());
    } else if (!isTextless(child)) {
      loose += weigh(child, weights, linked || child.name === 'a');
      const inner = weights.get(child);
      if (!inner) continue;
      weight.prose += inner.prose;
      weight.holdsStory ||= inner.holdsStory;
      weight.holdsFigureText ||= inner.holdsFigureText;
    }
  }
  if (isBlock(tag.name) && loose >= MIN_PROSE_SIZE) weight.prose += loose;
  // A thread can outweigh the story, so it gets no weight at all.
  const isThread =
    !weight.holdsStory &&
    tag.name !== 'body' &&
    namesOf(tag)
      .flatMap(wordsOf)
      .some((word) => COMMENT_NAMES.has(word));
  if (!isThread || tag.name === 'article') weights.set(tag, weight);
  return isBlock(tag.name) ? 0 : loose;
}

function isClutter(tag: Tag, weight: Weight): boolean {
  const { role = '', itemprop = '', 'aria-hidden': ariaHidden } = tag.attributes;
  if (ASIDE_TAGS.has(tag.name) || ASIDE_ROLES.has(role) || ariaHidden === 'true') return true;
  if (ASIDE_PROPERTIES.test(itemprop)) return true;
  if (tag.name === 'figure' && !weight.holdsFigureText) return true;
  return namesOf(tag).some(isClutterName);
}

function isClutterName(name: string): boolean {
  clutterNames ??= new Set(shippedList('pages/clutter-names.txt'));
  const words = wordsOf(name);
  return words.some((word, at) => clutterNames?.has(word) || clutterNames?.has(`${word}-${words[at + 1]}`));
}

/** Links with no word or comma between them are no part of a sentence: a hover card, or a row of tags. */
function isLinkCluster({ name, children }: Tag): boolean {
  if (isBlock(name) || children.some((child) => typeof child === 'string' && child.trim() !== '')) return false;
  return children.filter((child) => typeof child !== 'string' && child.name === 'a').length >= MIN_CLUSTER_LINKS;
}

/** The classes and id that say what an element is. */
function namesOf({ attributes }: Tag): string[] {
  return `${attributes.id ?? ''} ${attributes.class ?? ''}`
    .split(/\s+/)
    .filter((name) => name !== '' && !DESCRIPTIVE_CLASS.test(name) && !CONDITIONAL_CLASS.test(name));
}

/** `relatedStories__item` has related, stories and item. */
function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/);
}
