import { clip, graphemeCount } from '../text/length.ts';
import { printableLine } from './printable.ts';
import { normaliseTag } from './tag.ts';

const PARAGRAPH = '\n\n';
const WORD_JOINER = '\u2060';

/** On a server with a limit so low that the summary would get less, the hashtag gives way. */
const MIN_SUMMARY_GRAPHEMES = 40;

// The sign that opens a mention or a hashtag, and the colon of each kind of link that Mastodon knows.
const OPENER = /[@＠#＃](?=\S)|:(?=\/\/)|(?<=xmpp|magnet):/giu;

// Mastodon ends a link at a space or an unpaired bracket, and leaves closing punctuation out of it.
const ENDS_LINK = /[ ()<>]|[!*"';:,.$[\]~|@]$/g;

/** The summary, the link from which Mastodon makes its card, and the hashtag, within one server's limits. */
export function composeStatus(
  post: { summary: string; tag: string | null; url: string },
  limits: { maxCharacters: number; charactersPerUrl: number },
): string {
  const room = limits.maxCharacters - limits.charactersPerUrl - PARAGRAPH.length;
  const hashtag = mastodonHashtag(post.tag ?? '');
  const roomBesideTag = room - PARAGRAPH.length - graphemeCount(hashtag);
  const isTagged = hashtag !== '' && roomBesideTag >= MIN_SUMMARY_GRAPHEMES;
  const summary = clip(inert(printableLine(post.summary)), isTagged ? roomBesideTag : room);
  return [summary, wholeLink(post.url), isTagged && hashtag].filter(Boolean).join(PARAGRAPH);
}

/** Mastodon has no facets: it finds mentions, tags and links in the text. An invisible joiner hides them from it. */
function inert(text: string): string {
  return text.replace(OPENER, `$&${WORD_JOINER}`);
}

/** Only letters, digits and underscores: COVID-19 becomes COVID19. */
function mastodonHashtag(raw: string): string {
  const tag = normaliseTag(raw)
    ?.replaceAll('+', 'Plus')
    .replace(/[^\p{L}\p{M}\p{Nd}_]/gu, '');
  return tag ? `#${tag}` : '';
}

function wholeLink(url: string): string {
  return url.replace(ENDS_LINK, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}
