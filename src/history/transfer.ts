import { createHash } from 'node:crypto';
import { z } from 'zod';
import { TONES } from '../editor/editor.ts';
import { cleanUrl, linkKey, outletOf, webUrl } from '../net/canonical.ts';
import { InputError } from '../runtime/errors.ts';
import { shownAddress } from '../runtime/feed-secrets.ts';
import { type LinkedPost, sparsePost } from '../store/posts.ts';
import { POST_STATUSES } from '../store/tables.ts';
import { listLines } from '../text/file.ts';

// History as a file: our own export (a post a line, in JSON), or the list of URLs that other bots keep.

const MAX_COLUMN_GUESSES = 8;

const words = z.string();
const optionalWords = words.nullable();
const time = z.int().nonnegative();

const exportedPost = z.object({
  id: words.min(1),
  status: z.enum(POST_STATUSES),
  reason: optionalWords,
  origin: z.enum(['cycle', 'operator', 'account', 'import']),
  text: words,
  facets: z.array(
    z.object({
      index: z.object({ byteStart: z.int(), byteEnd: z.int() }),
      features: z.array(
        z.discriminatedUnion('$type', [
          z.object({ $type: z.literal('app.bsky.richtext.facet#tag'), tag: words }),
          z.object({ $type: z.literal('app.bsky.richtext.facet#link'), uri: words }),
          z.object({ $type: z.literal('app.bsky.richtext.facet#mention'), did: words }),
        ]),
      ),
    }),
  ),
  summary: words,
  tag: optionalWords,
  language: optionalWords,
  url: optionalWords,
  title: words,
  description: words,
  lead: words,
  publisher: optionalWords,
  outlet: optionalWords,
  feedUrl: optionalWords,
  topic: optionalWords,
  tone: z.enum(TONES).nullable(),
  storyId: words,
  quotesId: optionalWords,
  correctsId: words.optional(),
  replacesId: words.optional(),
  editor: optionalWords,
  runId: optionalWords,
  createdAt: time,
  postedAt: time.nullable(),
  uri: optionalWords,
  cid: optionalWords,
  forgottenAt: time.nullable(),
  linkKeys: z.array(words),
});

/** An export gets passed around, and a private feed's address holds its key. */
export function exportLine({ post, linkKeys }: LinkedPost): string {
  return `${JSON.stringify({ ...post, feedUrl: post.feedUrl && shownAddress(post.feedUrl), linkKeys })}\n`;
}

/** All of the file or none of it: one bad line is an error that names it. */
export function parseHistory(source: string, path: string, now: number): LinkedPost[] {
  const values = /^\s*\[/.test(source) ? arrayValues(source, path) : lineValues(source, path);
  return values.flatMap(({ value, where }) =>
    typeof value === 'string' ? [bareLink(value, where, now)] : fromExport(value, where),
  );
}

interface ImportedValue {
  value: unknown;
  where: string;
}

function arrayValues(source: string, path: string): ImportedValue[] {
  const values = z.array(z.unknown()).parse(parseJson(source, path));
  return values.map((value, index) => ({ value, where: `${path}, entry ${index + 1}` }));
}

function lineValues(source: string, path: string): ImportedValue[] {
  const isExport = /^\s*\{/.test(source);
  const lines = isExport
    ? source.split('\n').map((value, index) => ({ value: value.trim(), line: index + 1 }))
    : listLines(source);
  return lines
    .filter(({ value }, index) => value !== '' && !(index === 0 && /^"?(url|link)s?\b[^:]*$/i.test(value)))
    .map(({ value, line }) => {
      const where = `${path}, line ${line}`;
      return { value: isExport ? parseJson(value, where) : value, where };
    });
}

function parseJson(source: string, where: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    throw new InputError(`${where}: this is not valid JSON. Nothing was imported.`, { cause: error });
  }
}

/** Other bots often keep a date or a title beside the link, in columns. */
function bareLink(line: string, where: string, now: number): LinkedPost {
  const [, quote, found = ''] = /("?)(https?:\/\/[^\s"|<>]+)/i.exec(line) ?? [];
  // A comma may end the link or be part of it. Both links are remembered, since missing the right one would mean a repeat.
  const ends = quote ? [] : [...found.matchAll(/[,;]/g)].slice(0, MAX_COLUMN_GUESSES).map(({ index }) => index);
  const spellings = [...ends.map((end) => found.slice(0, end)), found].filter((link) => webUrl(link)).map(cleanUrl);
  const url = line.trim() === found && !/[,;]\d{4}-\d\d/.test(found) ? spellings.at(-1) : spellings[0];
  if (!url) throw new InputError(`${where}: there is no http or https link. Nothing was imported.`);
  const id = `link-${createHash('sha256')
    .update(linkKey(spellings.at(-1) ?? url))
    .digest('hex')
    .slice(0, 20)}`;
  return {
    post: sparsePost({ id, status: 'posted', origin: 'import', createdAt: now, url, outlet: outletOf(url) }),
    linkKeys: [...new Set(spellings.map(linkKey))],
  };
}

function fromExport(value: unknown, where: string): LinkedPost[] {
  const parsed = exportedPost.safeParse(value);
  if (!parsed.success) {
    const field = parsed.error.issues[0]?.path.join('.') || 'the post';
    throw new InputError(`${where}: ${field} is not as \`skydesk history export\` writes it. Nothing was imported.`);
  }
  const { linkKeys, ...post } = parsed.data;
  // The outbox does not travel. If a queued post did land, it is learnt from the account.
  if (post.status === 'queued') return [];
  return [
    {
      post: post.status === 'awaiting' ? { ...post, status: 'expired', reason: 'exported before approval' } : post,
      linkKeys,
    },
  ];
}
