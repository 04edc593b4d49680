import { distinctTags, MIN_STORY_GRAPHEMES } from '../config/post-form.ts';
import { linkKey, webUrl } from '../net/canonical.ts';
import { sumOf } from '../runtime/sum.ts';
import { clip, graphemeCount } from '../text/length.ts';
import { linkOf, type PostText, type Span, spansOf, splitClosingTags, tagOf } from './facets.ts';
import { printableLine } from './printable.ts';

const PARAGRAPH = '\n\n';
const WORD_JOINER = '\u2060';

// The sign that opens a mention or a hashtag, and the colon of each kind of link that Mastodon knows.
const OPENER = /[@＠#＃](?=\S)|:(?=\/\/)|(?<=xmpp|magnet):/giu;

// Mastodon ends a link at a space or an unpaired bracket, and leaves closing punctuation out of it.
const ENDS_LINK = /[ ()<>]|[!*"';:,.$[\]~|@]$/g;

// What may stand right before and right after a link or a hashtag without becoming part of it.
const CLEAR_BEFORE = /(?:^|\s)[("“]?$/;
const CLEAR_AFTER = /^[.,;:!?)"”]*(?:\s|$)/;

interface Limits {
  maxCharacters: number;
  charactersPerUrl: number;
}

/** A stretch of a status. Only a plain one may be cut. */
interface Piece {
  text: string;
  kind: 'plain' | 'link' | 'tag';
}

/**
 * The Bluesky post's words, the link from which Mastodon makes its card, and the closing hashtags, within one server's
 * limits. Only what is live on Bluesky is live here, and no mention is: a Bluesky handle names nobody on Mastodon.
 */
export function composeStatus(post: PostText & { summary: string; url: string | null }, limits: Limits): string {
  const { body, tags: closing } = splitClosingTags(spansOf(post));
  const pieces = piecesOf(body);
  const links = body.flatMap((span) => linkOf(span) ?? []);
  const link = post.url === null || linkKey(links[0] ?? '') === linkKey(post.url) ? '' : wholeLink(post.url);

  const { before, summary, after } = aroundSummary(pieces, inert(printableLine(post.summary)));
  const room = limits.maxCharacters - (link ? limits.charactersPerUrl + PARAGRAPH.length : 0);
  const roomBeside = (tags: string[]) => room - (tags.length > 0 ? graphemeCount(PARAGRAPH + tags.join(' ')) : 0);
  const others = sumOf([...before, ...after], (piece) => lengthOf(piece, limits));

  // On a server with a low limit the summary is cut first, then the closing tags go, and then the other words.
  const inline = distinctTags(pieces.filter(({ kind }) => kind === 'tag').map(({ text }) => text));
  const tags = distinctTags([...inline, ...closing.flatMap((tag) => hashtag(tag) ?? [])]).slice(inline.length);
  const needed = Math.min(graphemeCount(summary), MIN_STORY_GRAPHEMES);
  while (tags.length > 0 && roomBeside(tags) - others < needed) tags.pop();
  const fitted: Piece = { text: clip(summary, Math.max(roomBeside(tags) - others, needed)), kind: 'plain' };
  const words = leading([...before, fitted, ...after], roomBeside(tags), limits);

  // The card is made from a status's first link, so the article's comes before any that the operator typed.
  return [...(links.length > 0 ? [link, words] : [words, link]), tags.join(' ')].filter(Boolean).join(PARAGRAPH);
}

function piecesOf(spans: Span[]): Piece[] {
  const pieces: Piece[] = [];
  let plain = '';
  function closePlain(isBeforeLive: boolean): void {
    const opening = pieces.length > 0 && (plain === '' ? isBeforeLive : !CLEAR_AFTER.test(plain)) ? ' ' : '';
    const closing = isBeforeLive && !CLEAR_BEFORE.test(pieces.length > 0 ? `x${opening}${plain}` : plain) ? ' ' : '';
    pieces.push({ text: inert(opening + plain + closing), kind: 'plain' });
    plain = '';
  }
  for (const span of spans) {
    const live = livePiece(span);
    if (live) {
      closePlain(true);
      pieces.push(live);
    } else plain += span.text;
  }
  closePlain(false);
  return pieces;
}

function livePiece(span: Span): Piece | undefined {
  const link = webUrl(linkOf(span) ?? '');
  if (link) return { text: wholeLink(link.href), kind: 'link' };
  const tag = hashtag(tagOf(span) ?? '');
  return tag ? { text: tag, kind: 'tag' } : undefined;
}

/** Where the summary is not to be found whole, as when the operator has put links in it, the longest stretch stands in. */
function aroundSummary(pieces: Piece[], summary: string): { before: Piece[]; summary: string; after: Piece[] } {
  const plain = pieces.filter(({ kind }) => kind === 'plain').sort((one, other) => other.text.length - one.text.length);
  const holder = plain.find(({ text }) => summary !== '' && text.includes(summary));
  const piece = holder ?? plain[0];
  if (!piece) return { before: pieces, summary: '', after: [] };
  const words = holder ? summary : piece.text.trim();
  const [at, start] = [pieces.indexOf(piece), piece.text.indexOf(words)];
  return {
    before: [...pieces.slice(0, at), { ...piece, text: piece.text.slice(0, start) }],
    summary: words,
    after: [{ ...piece, text: piece.text.slice(start + words.length) }, ...pieces.slice(at + 1)],
  };
}

/** As much of the pieces as fits. */
function leading(pieces: Piece[], room: number, limits: Limits): string {
  let [text, left] = ['', room];
  for (const piece of pieces) {
    const length = lengthOf(piece, limits);
    if (length > left) {
      const opening = piece.kind === 'plain' ? clip(piece.text, left) : '';
      // An ellipsis straight after a link would be taken for part of it.
      return (text + (opening === '…' ? '' : opening)).trimEnd();
    }
    text += piece.text;
    left -= length;
  }
  return text;
}

function lengthOf({ text, kind }: Piece, { charactersPerUrl }: Limits): number {
  return kind === 'link' ? charactersPerUrl : graphemeCount(text);
}

/** Mastodon has no facets: it finds mentions, tags and links in the text. An invisible joiner hides them from it. */
function inert(text: string): string {
  return text.replace(OPENER, `$&${WORD_JOINER}`);
}

/** Only letters, digits and underscores: COVID-19 becomes COVID19. */
function hashtag(tag: string): string | undefined {
  const word = tag.replaceAll('+', 'Plus').replace(/[^\p{L}\p{M}\p{Nd}_]/gu, '');
  return /\p{L}/u.test(word) ? `#${word}` : undefined;
}

function wholeLink(url: string): string {
  return url.replace(ENDS_LINK, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
