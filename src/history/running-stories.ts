import { trackingMs } from '../cycle/collect.ts';
import type { Services } from '../cycle/services.ts';
import { groupedBy } from '../runtime/grouped-by.ts';
import { postsByLink, postsSince } from '../store/history.ts';
import { type Item, itemsSince } from '../store/items.ts';
import { readPlacements } from '../store/placements.ts';
import type { Post } from '../store/posts.ts';
import { standInKey } from '../stories/news.ts';
import { TELLING_STATUSES } from '../stories/told.ts';

export interface RunningDevelopment {
  /** Oldest first. None where a post is all that is known of it. */
  reports: Item[];
  /** The posts and drafts on it, oldest first. */
  posts: Post[];
  startedAt: number;
}

export interface RunningStory {
  /** Oldest first. */
  developments: RunningDevelopment[];
  outlets: number;
  latestAt: number;
}

/** The stories as the cycles have tracked them, the one with the latest report first. A lone report is no story. */
export async function runningStories({
  store,
  settings,
  clock,
}: Pick<Services, 'store' | 'settings' | 'clock'>): Promise<RunningStory[]> {
  const since = clock() - trackingMs(settings);
  const placements = await readPlacements(store);
  const items = (await itemsSince(store, since)).reverse();
  const keys = items.map(({ key }) => key);
  const linked = await postsByLink(store, keys, TELLING_STATUSES);
  const linkedIds = new Set([...linked.values()].map(({ id }) => id));
  const unlinked = (await postsSince(store, since, TELLING_STATUSES)).filter(({ id }) => !linkedIds.has(id));

  const members = [
    ...items.map((item) => ({ key: item.key, at: item.datedAt, item, post: linked.get(item.key) })),
    ...unlinked.map((post) => ({ key: standInKey(post.id), at: post.createdAt, item: undefined, post })),
  ]
    .flatMap((member) => {
      const placement = placements.get(member.key);
      return placement ? [{ ...member, ...placement }] : [];
    })
    .sort((one, other) => one.at - other.at);

  return [...groupedBy(members, ({ storyId }) => storyId).values()]
    .filter((story) => story.length > 1 || story.some(({ post }) => post))
    .map((story) => ({
      developments: [...groupedBy(story, ({ developmentId }) => developmentId).values()].map((development) => ({
        reports: development.flatMap(({ item }) => item ?? []),
        posts: development.flatMap(({ post }) => post ?? []),
        startedAt: development[0]?.at ?? since,
      })),
      outlets: new Set(story.flatMap(({ item }) => item?.outlet ?? [])).size,
      latestAt: story.at(-1)?.at ?? since,
    }))
    .sort((one, other) => other.latestAt - one.latestAt);
}
