import { shippedList } from '../../text/file.ts';
import { isCaptionBox } from './captions.ts';
import { paragraphsOf, textSize } from './paragraphs.ts';
import { hasEntry, isBlock, isFurniture, isHidden, isTextless, type Tag } from './tree.ts';
import { wordingFinder } from './wording.ts';

/** A block with less unlinked text than this, in characters, is a label rather than prose. */
const MIN_PROSE_SIZE = 60;

/** An element with this share of the page's prose is a wrapper, whatever it is called (`has-sidebar`). */
const WRAPPER_SHARE = 0.4;

/** Sizes of prose, in characters: the least that is a story, the most that is a standfirst, and the longest notice. */
const MIN_STORY_SIZE = 100;
const MAX_STANDFIRST_SIZE = 300;
const MAX_NOTICE_SIZE = 4000;

/** Boxes named like clutter are the story when they hold this many times the prose that is left without them. */
const MIN_STORY_TO_REST = 2;

const MIN_CLUSTER_LINKS = 3;

const STORY_BOXES = new Set(['article', 'main']);
const NOTICE_NAME = /cookie|consent|gdpr/i;
/** A series of these reads as plain prose too, and can be longer than a short story. */
const NEVER_STORY_NAME = /caption|credit|comment\b|reply|bio\b|disclaimer/i;
const ASIDE_TAGS = new Set(['aside', 'button', 'dialog', 'figcaption', 'form', 'h1', 'header', 'label']);
const ASIDE_ROLES = new Set(['alertdialog', 'banner', 'button', 'complementary', 'dialog', 'tooltip']);
const ASIDE_PROPERTIES = /\b(?:author|caption|comment|datemodified|datepublished|headline|keywords)\b/i;
const FIGURE_TEXT_TAGS = new Set(['blockquote', 'pre', 'table']);
const COMMENT_NAMES = new Set(['comments', 'commentlist', 'disqus']);

/** Content management systems put an article's tags and settings in class names: `tag-ads`, `comments-open`. */
const DESCRIPTIVE_CLASS = /^(?:tag|category|topic|has|with|no|is|format)-|-(?:open|closed|enabled|disabled)$/;

/** Utility classes such as `print:hidden` and `[&_.caption]:mt-2` name conditions, not the element. */
const CONDITIONAL_CLASS = /[:[]/;

const findConsentWording = wordingFinder('pages/consent-wording.txt');

let clutterNames: Set<string> | undefined;

interface Weight {
  prose: number;
  /** Whether the headline, or what the page declares as the article's body, is in it. */
  holdsStory: boolean;
  holdsFigureText: boolean;
  holdsControl: boolean;
  /** Whether a block in it is all link, as a teaser's headline or a commenter's name is. */
  holdsPointer: boolean;
}

type Weights = Map<Tag, Weight>;

/**
 * A copy of the page without menus, notices, captions, bylines, share bars, related stories, pitches and comments.
 * `headlinePath` leads from the root to the headline's element, and is empty if the page shows none.
 */
export function withoutClutter(root: Tag, headlinePath: Tag[]): Tag {
  const weights = weighPage(root, headlinePath);
  const wrapperProse = (weights.get(root)?.prose ?? 0) * WRAPPER_SHARE;
  const isWrapper = ({ prose }: Weight) => prose > wrapperProse;
  const storyBox = headlinePath.findLast((tag) => STORY_BOXES.has(tag.name) && weights.get(tag)?.prose) ?? root;
  const layoutNames = misleadingNames(storyBox, weights, isWrapper);

  function isKept(tag: Tag, inSentence: boolean): boolean {
    const weight = weights.get(tag);
    if (!weight) return false;
    if (isWrapper(weight)) return true;
    if (isHidden(tag) || isFurniture(tag) || isLinkCluster(tag)) return false;
    // A link or a name in the middle of a sentence is part of it, whatever its class.
    if (inSentence && !isBlock(tag.name) && weight.prose === 0) return true;
    if (isAside(tag, weight)) return false;
    // The element that holds the headline or the declared body is never removed for its name, however small it is.
    return weight.holdsStory || namesOf(tag).every((name) => layoutNames.has(name) || !isClutterName(name));
  }

  function copy(tag: Tag): Tag {
    const inSentence = tag.children.some((child) => typeof child === 'string' && child.trim() !== '');
    const children = tag.children.flatMap<Tag | string>((child) => {
      if (typeof child === 'string') return child;
      if (isKept(child, inSentence)) return copy(child);
      return isBlock(child.name) && inSentence ? { name: 'br', attributes: {}, children: [] } : [];
    });
    // Readability would drop the story for a misleading name on its wrapper. Its parts need a name in common to be joined.
    const isPart = namesOf(tag).some((name) => layoutNames.has(name));
    const names = isPart ? ['story-part'] : namesOf(tag).filter((name) => !isClutterName(name) && !isThreadName(name));
    return { name: tag.name, attributes: { class: names.join(' '), itemprop: tag.attributes.itemprop }, children };
  }

  return copy(root);
}

/** How much prose each element holds. Comments and notices count for nothing, since they can outweigh the story. */
function weighPage(root: Tag, headlinePath: Tag[]): Weights {
  const weights: Weights = new Map();
  const heading = headlinePath.at(-1);
  let proseSinceHeadline: number | undefined;

  /** Returns the element's text that is not yet counted in a block. */
  function weigh(tag: Tag, linked: boolean): { loose: number; looseLinked: number } {
    const followsHeadline = proseSinceHeadline === 0;
    const weight = {
      prose: 0,
      holdsStory: tag.name === 'h1' || tag === heading || hasEntry(tag, 'itemprop', 'articlebody'),
      holdsFigureText: FIGURE_TEXT_TAGS.has(tag.name),
      holdsControl: tag.name === 'button' || tag.name === 'form' || tag.attributes.role === 'button',
      holdsPointer: false,
    };
    let loose = 0;
    let looseLinked = 0;
    for (const child of tag.children) {
      if (typeof child === 'string') {
        if (linked) looseLinked += child.trim().length;
        else loose += textSize(child.trim());
      } else if (!isTextless(child)) {
        const text = weigh(child, linked || child.name === 'a');
        loose += text.loose;
        looseLinked += text.looseLinked;
        const inner = weights.get(child);
        if (!inner) continue;
        weight.prose += inner.prose;
        weight.holdsStory ||= inner.holdsStory;
        weight.holdsFigureText ||= inner.holdsFigureText;
        weight.holdsControl ||= inner.holdsControl;
        weight.holdsPointer ||= inner.holdsPointer;
      }
    }
    if (isBlock(tag.name)) {
      const own = loose >= MIN_PROSE_SIZE ? loose : 0;
      weight.prose += own;
      weight.holdsPointer ||= own === 0 && looseLinked > loose;
      if (tag === heading) proseSinceHeadline = 0;
      else if (proseSinceHeadline !== undefined) proseSinceHeadline += own;
    }
    const mayBeStory = weight.holdsStory || tag.name === 'body' || tag.name === 'article';
    if (mayBeStory || !(isThread(tag, weight, followsHeadline) || isNotice(tag, weight) || isCaptionBox(tag))) {
      weights.set(tag, weight);
    }
    return isBlock(tag.name) ? { loose: 0, looseLinked: 0 } : { loose, looseLinked };
  }

  weigh(root, false);
  // A lesser heading with the headline's words may be the article's own teaser, in a list that follows it.
  if (heading?.name === 'h1' && (proseSinceHeadline ?? 0) >= MIN_STORY_SIZE) dropWhatPrecedes(headlinePath, weights);
  return weights;
}

/** A story follows its headline, so prose above the story's box is the site's: a notice, an appeal or a ticker. */
function dropWhatPrecedes(headlinePath: Tag[], weights: Weights): void {
  const boxAt = headlinePath.findLastIndex(({ name }) => STORY_BOXES.has(name));
  const outer = headlinePath.slice(0, boxAt < 0 ? -1 : boxAt);
  let dropped = 0;
  for (const [depth, parent] of [...outer.entries()].reverse()) {
    for (const child of parent.children) {
      if (child === headlinePath[depth + 1]) break;
      if (typeof child === 'string' || hasEntry(child, 'itemprop', 'articlebody')) continue;
      const prose = weights.get(child)?.prose ?? 0;
      if (prose > MAX_NOTICE_SIZE) continue;
      dropped += prose;
      weights.delete(child);
    }
    const weight = weights.get(parent);
    if (weight) weight.prose -= dropped;
  }
}

/** Readers' comments. Plain prose right under the headline is the story, even in a box such as `story-and-comments`. */
function isThread(tag: Tag, { prose, holdsPointer, holdsControl }: Weight, followsHeadline: boolean): boolean {
  const names = namesOf(tag).filter(isThreadName);
  if (names.length === 0) return false;
  return (
    !followsHeadline || prose === 0 || holdsPointer || holdsControl || names.some((name) => COMMENT_NAMES.has(name))
  );
}

function isThreadName(name: string): boolean {
  return wordsOf(name).some((word) => COMMENT_NAMES.has(word));
}

/** A cookie notice shows two of three signs: its name or role, a button, and its wording. */
function isNotice(tag: Tag, { prose, holdsControl }: Weight): boolean {
  if (prose === 0 || prose > MAX_NOTICE_SIZE) return false;
  const isNamed =
    tag.name === 'dialog' ||
    /dialog$/.test(tag.attributes.role ?? '') ||
    namesOf(tag).some((name) => NOTICE_NAME.test(name));
  if (isNamed === holdsControl) return isNamed;
  const opening = paragraphsOf(tag, isTextless).find(({ text }) => textSize(text) >= MIN_PROSE_SIZE);
  return findConsentWording(opening?.text ?? '') !== undefined;
}

/**
 * Names that sound like clutter, but on this page belong to the boxes of the story, as `sidebar-grid__content` may.
 * That is so when such boxes hold plain prose that starts where the story should and far outweighs what else is left.
 */
function misleadingNames(storyBox: Tag, weights: Weights, isWrapper: (weight: Weight) => boolean): Set<string> {
  const proseByName = new Map<string, number>();
  let named = 0;
  let left = 0;
  let startsEarly = false;

  function visit(tag: Tag, isInNamed: boolean): void {
    const weight = weights.get(tag);
    if (!weight?.prose) return;
    const isSafe = tag === storyBox || isWrapper(weight);
    if (!isSafe && (isHidden(tag) || isFurniture(tag) || isAside(tag, weight))) return;
    const names = tag === storyBox || weight.holdsStory ? [] : namesOf(tag).filter(isClutterName);
    const isPlain = !weight.holdsPointer && !weight.holdsControl && !names.some((name) => NEVER_STORY_NAME.test(name));
    if (names.length > 0 && !isPlain && !isSafe) return;
    if (isPlain) for (const name of names) proseByName.set(name, (proseByName.get(name) ?? 0) + weight.prose);

    const isNamed = isInNamed || (names.length > 0 && isPlain);
    const children = tag.children.filter((child) => typeof child !== 'string');
    const own = children.reduce((rest, child) => rest - (weights.get(child)?.prose ?? 0), weight.prose);
    if (isNamed) startsEarly ||= left <= MAX_STANDFIRST_SIZE;
    if (isNamed) named += own;
    else left += own;
    for (const child of children) visit(child, isNamed);
  }

  visit(storyBox, false);
  if (!startsEarly || named <= left * MIN_STORY_TO_REST) return new Set();
  const main = [...proseByName].filter(([, prose]) => prose > named / 2).map(([name]) => name);
  return new Set(main.length > 0 ? main : proseByName.keys());
}

/** Whether the markup itself, and not just a name, sets an element apart from the story. */
function isAside(tag: Tag, weight: Weight): boolean {
  const { role = '', itemprop = '', 'aria-hidden': ariaHidden } = tag.attributes;
  if (ASIDE_TAGS.has(tag.name) || ASIDE_ROLES.has(role) || ariaHidden === 'true') return true;
  return ASIDE_PROPERTIES.test(itemprop) || (tag.name === 'figure' && !weight.holdsFigureText);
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
