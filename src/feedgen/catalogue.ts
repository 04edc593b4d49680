import { createHash } from 'node:crypto';
import { type CustomFeed, hasRules, MAX_TITLE_GRAPHEMES } from '../config/custom-feeds.ts';
import { InputError } from '../runtime/errors.ts';
import { CONVERSATION } from '../store/conversation.ts';
import { clip } from '../text/length.ts';
import { capitalised } from '../text/phrasing.ts';

export const GENERATORS = 'app.bsky.feed.generator';

export interface Feed {
  /** Its record key. */
  name: string;
  title: string;
  description: string;
  /** The path of an image. */
  avatar?: string;
  source: { kind: 'newest'; topic?: string } | { kind: 'top' } | { kind: 'stream' };
}

interface CatalogueOptions {
  topics: string[];
  customFeeds: CustomFeed[];
  feedAvatar?: string;
  jetstreamUrl?: string;
}

const LATEST: Feed = {
  name: 'latest',
  title: 'Latest news',
  description: 'Every story, newest first.',
  source: { kind: 'newest' },
};
const TOP: Feed = {
  name: 'top',
  title: 'Top stories',
  description: 'The recent stories that readers like and repost most.',
  source: { kind: 'top' },
};
const TALK: Feed = {
  name: CONVERSATION,
  title: 'The conversation',
  description: 'What people are saying about the stories that we have covered.',
  source: { kind: 'stream' },
};
const RESERVED_NAMES = [LATEST.name, TOP.name, TALK.name];

export function feedUri(publisherDid: string, name: string): string {
  return `at://${publisherDid}/${GENERATORS}/${name}`;
}

/** Every feed on offer. The operator's own takes the place of a topic's with the same name. */
export function catalogue({ topics, customFeeds, feedAvatar, jetstreamUrl }: CatalogueOptions): Feed[] {
  const readyMade = [LATEST, TOP, ...topics.map(topicFeed), ...(jetstreamUrl ? [TALK] : [])];
  const feeds = new Map(readyMade.map((feed): [string, Feed] => [feed.name, { ...feed, avatar: feedAvatar }]));
  for (const custom of customFeeds) {
    const base = hasRules(custom) ? streamFeed(custom.name) : feeds.get(custom.name);
    if (!base) {
      throw new InputError(
        `customFeeds: "${custom.name}" has no words, hashtags, domains, languages or authors. ` +
          `Give it some, or name one of the ready-made feeds: ${readyMade.map(({ name }) => name).join(', ')}.`,
      );
    }
    const { title = base.title, description = base.description, avatar = feedAvatar } = custom;
    feeds.set(custom.name, { ...base, title, description, avatar });
  }
  return [...feeds.values()];
}

function streamFeed(name: string): Feed {
  if (RESERVED_NAMES.includes(name)) {
    throw new InputError(`customFeeds: "${name}" is a ready-made feed and takes no rules. Choose another name.`);
  }
  return { name, title: titleOf(name.replaceAll('-', ' ')), description: '', source: { kind: 'stream' } };
}

function topicFeed(topic: string): Feed {
  const description = `Our stories on ${clip(topic, 100)}, newest first.`;
  return { name: recordKeyFor(topic), title: titleOf(topic), description, source: { kind: 'newest', topic } };
}

/** A record key is ASCII. A topic that does not fit one as it is gets a digest, so that no two topics share a key. */
function recordKeyFor(topic: string): string {
  if (/^[a-z\d][a-z\d-]{0,62}$/.test(topic) && !RESERVED_NAMES.includes(topic)) return topic;
  const words = topic
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .slice(0, 40)
    .match(/[a-z\d]+/g) ?? ['topic'];
  return [...words, createHash('sha256').update(topic).digest('hex').slice(0, 6)].join('-');
}

function titleOf(name: string): string {
  return clip(capitalised(name), MAX_TITLE_GRAPHEMES);
}

/** The feeds with these names, or all of them when none is named. */
export function feedsNamed(feeds: Feed[], names: string[]): Feed[] {
  return names.length === 0 ? feeds : names.map((name) => feedNamed(feeds, name));
}

export function feedNamed(feeds: Feed[], name: string): Feed {
  const feed = feeds.find((known) => known.name === name.toLowerCase());
  if (feed) return feed;
  throw new InputError(`There is no feed "${name}". The feeds are ${feeds.map((known) => known.name).join(', ')}.`);
}
