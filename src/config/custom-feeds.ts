import { z } from 'zod';
import { languageTag } from './formats.ts';
import { address, list, mapping, matching, text, upTo, yesOrNo } from './values.ts';

// Bluesky's limits for a feed's record.
export const MAX_TITLE_GRAPHEMES = 24;
const MAX_DESCRIPTION_GRAPHEMES = 300;

const MAX_CUSTOM_FEEDS = 50;
const MAX_TERMS = 1000;

/** A pasted `https://feeds.example.com/` means its host. */
export const hostname: z.ZodType<string> = text
  .transform((value) => value.toLowerCase().replace(/^https:\/\/|\.?\/?$/g, ''))
  .refine((host) => /^[a-z\d][a-z\d.-]{0,252}$/.test(host), 'expected a host name such as feeds.example.com');

export const did: z.ZodType<string> = matching(/^did:[a-z]+:[\w.:%-]{1,250}$/, 'a DID such as did:plc:abc123');

export const domain: z.ZodType<string> = text
  .transform((value) => value.replace(/^(?:https?:\/\/)?(?:\*?\.)?|\/$/gi, ''))
  .refine(
    (value) => !/[/?#@]/.test(value) && URL.canParse(`http://${value}`),
    'expected a domain such as example.com, without a path',
  );

export const jetstreamAddress: z.ZodType<string> = address('wss', 'ws');

const POST_ADDRESS =
  /^(?:at:\/\/|https:\/\/bsky\.app\/profile\/)([\w.:%-]+)\/(?:app\.bsky\.feed\.)?post\/([\w.:~-]+)\/?(?:[?#].*)?$/;

/** `author` is a DID or a handle. */
export const postAddress: z.ZodType<{ author: string; rkey: string }> = matching(
  POST_ADDRESS,
  "a post's at:// URI or its bsky.app link",
).transform((value) => {
  const [, author = '', rkey = ''] = POST_ADDRESS.exec(value) ?? [];
  return { author: author.startsWith('did:') ? author : author.toLowerCase(), rkey };
});

function terms(term: z.ZodType<string>): z.ZodType<string[]> {
  return list(term)
    .refine((entries) => entries.length <= MAX_TERMS, `expected at most ${MAX_TERMS} entries`)
    .default([]);
}

const criteria = {
  words: terms(text),
  hashtags: terms(matching(/^#?[^\s#]+$/, 'a hashtag without spaces').transform((tag) => tag.replace('#', ''))),
  domains: terms(domain),
  languages: terms(languageTag),
  authors: terms(did),
};

const customFeed = mapping({
  name: matching(/^[a-z\d][a-z\d-]{0,62}$/i, 'a name of letters, digits and -').transform((name) => name.toLowerCase()),
  title: upTo(MAX_TITLE_GRAPHEMES).optional(),
  description: upTo(MAX_DESCRIPTION_GRAPHEMES).optional(),
  avatar: text.optional(),
  ...criteria,
  replies: yesOrNo.default(false),
  exclude: mapping(criteria).prefault({}),
});

export type CustomFeed = z.output<typeof customFeed>;

export const customFeeds: z.ZodType<CustomFeed[]> = z
  .array(customFeed, { error: 'expected a list of feeds in skydesk.yaml' })
  .max(MAX_CUSTOM_FEEDS, `expected at most ${MAX_CUSTOM_FEEDS} feeds`)
  .refine((feeds) => new Set(feeds.map(({ name }) => name)).size === feeds.length, 'two feeds have the same name');

/** An entry without rules only gives a ready-made feed its title, description or avatar. */
export function hasRules({ words, hashtags, domains, languages, authors }: CustomFeed): boolean {
  return [words, hashtags, domains, languages, authors].some((entries) => entries.length > 0);
}
