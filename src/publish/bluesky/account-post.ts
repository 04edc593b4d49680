import { z } from 'zod';
import { linkKey, outletOf, webUrl } from '../../net/canonical.ts';
import { type FacetFeature, type LinkedPost, type StoredFacet, sparsePost } from '../../store/posts.ts';
import { CORRECTION_TAG } from './destination.ts';
import { ownPostKey, type RepoRecord, recordKeyOf } from './repo.ts';

// Any client may have written a record, so each part is read on its own and an odd one counts as absent.

function lenient<Schema extends z.ZodType>(schema: Schema) {
  return schema.optional().catch(undefined);
}

/** PostgreSQL cannot store NUL. A space keeps the facets' byte offsets right. */
const text = z
  .string()
  .transform((value) => value.replaceAll('\0', ' '))
  .catch('');
const card = lenient(z.object({ uri: text, title: text, description: text }));
const facet = z.object({
  index: lenient(z.object({ byteStart: z.number(), byteEnd: z.number() })),
  features: z.array(lenient(z.object({ uri: text, tag: text, did: text }))),
});
const recordSchema = z.object({
  text,
  createdAt: text,
  langs: lenient(z.array(text)),
  tags: lenient(z.array(text)),
  reply: lenient(z.object({ parent: lenient(z.object({ uri: text })) })),
  facets: z.array(lenient(facet)).catch([]),
  embed: lenient(
    z.object({
      external: card,
      media: lenient(z.object({ external: card })),
      record: lenient(z.object({ uri: text, record: lenient(z.object({ uri: text })) })),
    }),
  ),
});

/** A record of the account as a post of the history. A reply is conversation and gives none, unless it has a link or is a correction. */
export function accountPost({ uri, cid, value }: RepoRecord, did: string, now: number): LinkedPost | undefined {
  const record = recordSchema.parse(value);
  const { embed } = record;
  const external = embed?.external ?? embed?.media?.external;
  const facets = record.facets.filter((entry) => entry !== undefined);
  const linked = facets.flatMap(({ features }) => features.map((feature) => feature?.uri));
  const links = [external?.uri, ...linked].flatMap((link) => (link && webUrl(link) ? [link] : []));
  const correctsId = record.tags?.includes(CORRECTION_TAG) ? ownPostKey(did, record.reply?.parent?.uri) : undefined;
  if (record.reply && links.length === 0 && !correctsId) return undefined;

  const id = recordKeyOf(uri);
  const [url = null] = links;
  const tag = facets.flatMap(({ features }) => features.flatMap((feature) => feature?.tag || [])).at(-1) ?? null;
  const summary = (tag && record.text.endsWith(`#${tag}`) ? record.text.slice(0, -tag.length - 1) : record.text).trim();
  const postedAt = Math.min(Math.max(Date.parse(record.createdAt) || 0, 0), now);
  const quotesId = ownPostKey(did, embed?.record?.record?.uri ?? embed?.record?.uri) ?? null;
  const post = sparsePost({
    id,
    status: 'posted',
    origin: 'account',
    createdAt: postedAt,
    postedAt,
    uri,
    cid: cid ?? null,
    text: record.text,
    facets: facets.flatMap(storedFacets),
    summary,
    tag,
    language: record.langs?.[0] || null,
  });
  if (correctsId) return { post: { ...post, correctsId }, linkKeys: [] };

  const story = {
    url,
    outlet: url && outletOf(url),
    title: external?.title || summary,
    description: external?.description ?? '',
    lead: [external?.description, summary].filter(Boolean).join(' '),
    quotesId,
    storyId: quotesId ?? id,
  };
  return { post: { ...post, ...story }, linkKeys: [...new Set(links.map((link) => linkKey(link)))] };
}

function storedFacets({ index, features }: z.infer<typeof facet>): StoredFacet[] {
  const [feature] = features.flatMap((each): FacetFeature[] => {
    if (each?.tag) return [{ $type: 'app.bsky.richtext.facet#tag', tag: each.tag }];
    if (each?.uri) return [{ $type: 'app.bsky.richtext.facet#link', uri: each.uri }];
    return each?.did ? [{ $type: 'app.bsky.richtext.facet#mention', did: each.did }] : [];
  });
  return index && feature ? [{ index, features: [feature] }] : [];
}
