import { DAY_MS } from '../runtime/clock.ts';
import { postsByLink, postsSince } from '../store/history.ts';
import { addPlacements, readPlacements } from '../store/placements.ts';
import type { Post } from '../store/posts.ts';
import { followNews, type News, placementsOf } from '../stories/news.ts';
import { LINK_CLOSING_STATUSES, TELLING_STATUSES, type Verdict } from '../stories/told.ts';
import { createToldCheck, type ToldCheck } from '../stories/told-locally.ts';
import { counted } from '../text/phrasing.ts';
import type { Collection, ListedReport } from './collect.ts';
import type { Cycle } from './context.ts';
import { noteSkips, repeatReason } from './cycle-log.ts';

/** The news as a cycle sees it. */
export interface Tracking {
  /** Its posts run newest first. */
  news: News<ListedReport, Post>;
  /** The keys of the reports that may be linked, and have not been. */
  open: Set<string>;
  checkTold: ToldCheck<Post>;
  /** The verdict on each report that has been rated, by its key. Select fills this in, and Check goes on from it. */
  verdicts: Map<string, Verdict<Post>>;
}

/** Track: each new report joins a story and a development, or starts one. */
export async function trackStories(cycle: Cycle, { reports, open: unfiltered }: Collection): Promise<Tracking> {
  const { store, settings, cycleLog, clock, log } = cycle;
  const now = clock();
  const history = await postsSince(store, now - Math.round(settings.historyDays * DAY_MS), TELLING_STATUSES);
  const keys = reports.map(({ key }) => key);
  const linked = await postsByLink(store, keys, LINK_CLOSING_STATUSES);
  const placements = await readPlacements(store);

  const posts = [...history, ...postsKnownByLink(reports, linked, history)];
  const postIds = new Map([...linked].map(([key, { id }]) => [key, id]));
  const news = followNews({ reports, posts, postIds, placements, now });
  const placed = [...placementsOf(news)].filter(([key]) => !placements.has(key));
  await addPlacements(store, placed, now);

  const posted = reports.flatMap(({ key, url, title }) => {
    const post = unfiltered.has(key) && linked.get(key);
    return post ? [{ url, title, reason: repeatReason(post, 'this link'), postId: post.id }] : [];
  });
  noteSkips(cycleLog, 'group', posted);
  const open = new Set([...unfiltered].filter((key) => !linked.has(key)));
  const stories = new Set([...open].map((key) => news.developments.get(key)?.storyId)).size;
  cycleLog.funnel.stories = stories;
  log.info({ stage: 'group', stories }, `${counted(stories, 'story', 'stories')} with a report that is not yet posted`);
  return { news, open, checkTold: createToldCheck(news), verdicts: new Map() };
}

/**
 * Imported links have no text, and old posts are outside the history window. While a feed still lists such a link, its
 * item's text is compared in the post's place.
 */
function postsKnownByLink(reports: ListedReport[], linked: Map<string, Post>, history: Post[]): Post[] {
  const compared = new Set(history.map(({ id }) => id));
  return reports.flatMap(({ key, title, lead }) => {
    const post = linked.get(key);
    return post && TELLING_STATUSES.includes(post.status) && !compared.has(post.id) ? [{ ...post, title, lead }] : [];
  });
}
