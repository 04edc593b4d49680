import { isMapping } from '../../config/values.ts';
import { POSTS } from '../../publish/bluesky/repo.ts';
import { parseJson } from '../../text/json.ts';

// Read by hand, not by schema: this runs for every post on the network.

/** Version 2 of the protocol is served at a path that ends so. */
export const V2_METHOD = 'network.bsky.jetstream.subscribeEvents';
export const MICROSECONDS_PER_MS = 1000;

/** Far more than any post that Bluesky accepts. */
const MAX_FRAME_CHARACTERS = 100_000;
const MAX_LINK_CHARACTERS = 2048;
/** A post with more is a list, not a recommendation. */
const MAX_LINKS_PER_POST = 5;

const DID = /^did:[a-z]+:[\w.:%-]{1,250}$/;
const RECORD_KEY = /^[\w.:~-]{1,512}$/;
const WEB_LINK = /^https?:\/\//i;

export interface PostContent {
  /** With the title of its link card, if it has one. */
  text: string;
  links: string[];
  hashtags: string[];
  languages: string[];
  isReply: boolean;
  /** Its author marked it as adult or graphic. */
  isLabelled: boolean;
  /** As its author claims. */
  createdAt: string;
}

export type StreamEvent = { did: string; timeUs: number } & (
  | { kind: 'create' | 'update'; rkey: string; post: PostContent }
  | { kind: 'delete'; rkey: string }
  | { kind: 'account'; isActive: boolean }
  | { kind: 'other' }
);

/** What the server says of the stream itself, such as that a cursor was too old. */
interface StreamNotice {
  kind: 'notice';
}

/** Reads a frame of either version of the protocol. Undefined for a malformed one. */
export function parseEvent(frame: string): StreamEvent | StreamNotice | undefined {
  const event = frame.length <= MAX_FRAME_CHARACTERS ? parseJson(frame) : undefined;
  if (!isMapping(event)) return undefined;
  if (event.$type === 'error') return { kind: 'notice' };
  if (event.$type !== 'message') return eventOf(event);

  const { payload } = event;
  if (!isMapping(payload) || typeof payload.$type !== 'string') return undefined;
  const kind = payload.$type.slice(payload.$type.indexOf('#') + 1);
  if (kind === 'info') return { kind: 'notice' };
  const { did, time, account } = payload;
  return eventOf({ did, time_us: microsecondsOf(time), kind, commit: payload, account });
}

/** Date.parse keeps only milliseconds. */
function microsecondsOf(time: unknown): number | undefined {
  if (typeof time !== 'string') return undefined;
  const finer = /\.\d{3}(\d{1,3})/.exec(time)?.[1] ?? '';
  return Date.parse(time) * MICROSECONDS_PER_MS + Number(finer.padEnd(3, '0'));
}

/** Takes the fields as version 1 names them. */
function eventOf({ did, time_us: timeUs, kind, commit, account }: Record<string, unknown>): StreamEvent | undefined {
  if (typeof did !== 'string' || !DID.test(did)) return undefined;
  if (typeof timeUs !== 'number' || !Number.isSafeInteger(timeUs) || timeUs <= 0) return undefined;
  if (kind === 'commit') return isMapping(commit) ? commitEvent(did, timeUs, commit) : undefined;
  if (kind !== 'account') return { kind: 'other', did, timeUs };
  const isActive = isMapping(account) ? account.active : undefined;
  return typeof isActive === 'boolean' ? { kind, did, timeUs, isActive } : undefined;
}

function commitEvent(did: string, timeUs: number, commit: Record<string, unknown>): StreamEvent | undefined {
  const { collection, operation: kind, rkey, record } = commit;
  if (collection !== POSTS) return { kind: 'other', did, timeUs };
  if (typeof rkey !== 'string' || !RECORD_KEY.test(rkey)) return undefined;
  if (kind === 'delete') return { kind, did, timeUs, rkey };
  const post = isMapping(record) ? contentOf(record) : undefined;
  return post && (kind === 'create' || kind === 'update') ? { kind, did, timeUs, rkey, post } : undefined;
}

function contentOf(record: Record<string, unknown>): PostContent | undefined {
  const { text, createdAt, embed, facets, labels } = record;
  if (typeof text !== 'string') return undefined;
  const post: PostContent = {
    text,
    links: [],
    hashtags: strings(record.tags),
    languages: strings(record.langs),
    isReply: isMapping(record.reply),
    isLabelled: isMapping(labels) && Array.isArray(labels.values) && labels.values.length > 0,
    createdAt: typeof createdAt === 'string' ? createdAt : '',
  };
  // A post that quotes another keeps its card one level down.
  const card = isMapping(embed) && (isMapping(embed.media) ? embed.media.external : embed.external);
  if (isMapping(card)) {
    addLink(post, card.uri);
    if (typeof card.title === 'string') post.text += `\n${card.title}`;
  }
  if (Array.isArray(facets)) for (const facet of facets) addFeatures(post, facet);
  return post;
}

function addFeatures(post: PostContent, facet: unknown): void {
  if (!isMapping(facet) || !Array.isArray(facet.features)) return;
  for (const feature of facet.features) {
    if (!isMapping(feature)) continue;
    if (typeof feature.tag === 'string') post.hashtags.push(feature.tag);
    else addLink(post, feature.uri);
  }
}

function addLink({ links }: PostContent, link: unknown): void {
  if (typeof link !== 'string' || link.length > MAX_LINK_CHARACTERS || links.length >= MAX_LINKS_PER_POST) return;
  if (!links.includes(link) && WEB_LINK.test(link) && URL.canParse(link)) links.push(link);
}

function strings(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((entry) => typeof entry === 'string') : [];
}
