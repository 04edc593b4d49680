import { drawSmallPrint, isAdvertLabel, isPaidLabel, paidDisclosure, releaseMarks } from '../../text/paid-label.ts';
import { stringsOf, type Thing } from './linked-data.ts';
import { metaValues } from './metadata.ts';
import { shownText } from './outline.ts';
import { type Paragraph, paragraphsOf } from './paragraphs.ts';
import { isFurniture, isHidden, isTextless, type Tag } from './tree.ts';

/** A label further than this many lines from the headline heads some other box. */
const MAX_LINES_ABOVE = 3;
const MAX_LINES_BELOW = 5;
/** Further below the article's last paragraph, lines belong to the site. */
const MAX_CLOSING_LINES = 6;

const PAID_TYPE = /AdvertiserContentArticle$/;
const ADVERT_SLOT =
  /(?:^|[^a-z])(?:ads?|adslot|advert|advertisement|dfp|gpt|leaderboard|outbrain|taboola)(?:[^a-z]|$)/i;

interface Clues {
  url: string;
  tags: Tag[];
  linkedData: Thing[];
  headlinePath: Tag[];
  body: string[];
}

/** How the page says that an advertiser paid for the article, if it does. */
export function paidSignal({ url, tags, linkedData, headlinePath, body }: Clues): string | null {
  const types = [
    ...linkedData.flatMap((thing) => stringsOf(thing['@type'])),
    ...headlinePath.flatMap(({ attributes }) => attributes.itemtype ?? []),
  ];
  if (types.some((type) => PAID_TYPE.test(type))) return 'its schema.org type is AdvertiserContentArticle';

  const section = [
    ...metaValues(tags, 'article:section', 'article:tag'),
    ...linkedData.flatMap((thing) => stringsOf(thing.articleSection)),
    ...(URL.parse(url)?.pathname.split('/').slice(0, -1) ?? []).filter((step) => !/-(?:by|for)-/.test(step)),
  ].find(isPaidLabel);
  if (section) return `it is filed under "${section}"`;

  const smallPrint = drawSmallPrint(body.join('\n'));
  if (smallPrint) return `it has the small print of a prize draw ("${smallPrint.join('", "')}")`;

  const box = headlinePath.findLast(({ name }) => name === 'article' || name === 'main') ?? headlinePath[0];
  const isSkipped = (tag: Tag) => !headlinePath.includes(tag) && isApart(tag);
  const lines = box ? paragraphsOf(box, isSkipped).filter((line) => !isMenuItem(line)) : [];
  const label =
    (box && labelNear(headlinePath, box, lines)) ?? body.find((text) => /^this /i.test(text) && isPaidLabel(text));
  if (label) return `it is labelled "${label}"`;

  const disclosure = paidDisclosure(body);
  if (disclosure) return `its text says "${disclosure}"`;

  const marks = releaseMarks([...body, ...closingSection(body, lines)]);
  return marks ? `it is a company's press release ("${marks.join('", "')}")` : null;
}

/** The section about the company that follows a release, which is left out of the article's text. */
function closingSection(body: string[], lines: Paragraph[]): string[] {
  const texts = lines.map(({ text }) => text);
  const end = texts.lastIndexOf(body.at(-1) ?? '');
  const after = end < 0 ? [] : texts.slice(end + 1, end + 1 + MAX_CLOSING_LINES);
  const start = after.findIndex((text) => text.startsWith('About '));
  return start < 0 ? [] : after.slice(start);
}

function labelNear(headlinePath: Tag[], box: Tag, lines: Paragraph[]): string | undefined {
  const heading = headlinePath.at(-1);
  if (!heading) return undefined;
  const headline = paragraphsOf(heading, isTextless)[0]?.text;
  const at = lines.findIndex(({ text, kind }) => kind === 'heading' && text === headline);
  if (at < 0) return undefined;

  const below = lines.slice(at + 1, at + 1 + MAX_LINES_BELOW);
  // One paragraph may be a standfirst, with the byline still to come. After the second, the story has begun.
  const secondParagraph = below.filter(({ text }) => /\p{Sentence_Terminal}$/u.test(text))[1];
  const near = [
    ...lines.slice(Math.max(0, at - MAX_LINES_ABOVE), at),
    ...below.slice(0, secondParagraph && below.indexOf(secondParagraph)),
  ];
  const label = near.find(({ text }) => isPaidLabel(text));
  if (label) return label.text;

  const above = lines[at - 1]?.text ?? '';
  if (!isAdvertLabel(above) || lines.filter(({ text }) => text === above).length > 1) return undefined;
  // An advertising slot wraps its label with the space for the advertisement. An article's own label stands alone.
  const siblings = box === headlinePath[0] ? [] : (headlinePath.at(-2)?.children ?? []);
  const isBare = (tag: Tag) => tag.children.every((child) => typeof child === 'string');
  return siblings.some((tag) => typeof tag !== 'string' && isBare(tag) && shownText(tag) === above) ? above : undefined;
}

function isApart(tag: Tag): boolean {
  const { id = '', class: classes = '' } = tag.attributes;
  return (
    isTextless(tag) || isHidden(tag) || isFurniture(tag) || tag.name === 'aside' || ADVERT_SLOT.test(`${id} ${classes}`)
  );
}

function isMenuItem({ kind, linkShare }: Paragraph): boolean {
  return kind === 'item' && linkShare > 0;
}
