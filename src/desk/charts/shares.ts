import { html } from 'hono/html';
import { sumOf } from '../../runtime/sum.ts';
import { capitalised, counted, figure } from '../../text/phrasing.ts';
import { emptyState, type Markup, panel } from '../parts/elements.ts';
import { percentage } from '../parts/format.ts';
import { type Bar, barTable } from './bars.ts';

const MAX_OUTLETS_SHOWN = 10;

type Tally = { value: string; publisher: string | null; posts: number }[];

export function topicsPanel(tally: Tally, topicShares: Record<string, number>): Markup {
  const title = 'Topic mix';
  const total = sumOf(tally, ({ posts }) => posts);
  if (total === 0) return panel(title, emptyState('No topics to show yet', 'The editor gives each post one.'));
  const targets = new Map(Object.entries(topicShares));
  const posts = new Map(tally.map(({ value, posts }) => [value, posts]));
  const bars = [...new Set([...targets.keys(), ...posts.keys()])].map((topic) => {
    const target = targets.get(topic);
    const note = target === undefined ? undefined : `target ${figure(target)}%`;
    return { ...share(capitalised(topic), posts.get(topic) ?? 0, total), target, note };
  });
  const aside = targets.size > 0 ? 'The mark is the target' : html`Set targets with <code>SKYDESK_TOPIC_SHARES</code>`;
  return panel(title, barTable('Share of posts by topic', bars), aside);
}

export function outletsPanel(tally: Tally, maxShare: number): Markup {
  const title = 'Outlets';
  const total = sumOf(tally, ({ posts }) => posts);
  if (total === 0)
    return panel(title, emptyState('No outlets to show yet', 'Those that posts link to are ranked here.'));
  const target = maxShare < 100 ? maxShare : undefined;
  const bars: Bar[] = tally.slice(0, MAX_OUTLETS_SHOWN).map(({ value, publisher, posts }) => ({
    ...share(publisher ?? value, posts, total),
    target,
    note: counted(posts, 'post'),
  }));
  const rest = tally.slice(MAX_OUTLETS_SHOWN);
  if (rest.length > 0)
    bars.push(
      share(
        counted(rest.length, 'other'),
        sumOf(rest, ({ posts }) => posts),
        total,
      ),
    );
  const aside = target === undefined ? undefined : `The mark is the limit of ${figure(target)}%`;
  return panel(title, barTable('Share of posts by outlet', bars), aside);
}

function share(label: string, posts: number, total: number): Bar {
  return { label, value: (100 * posts) / total, text: percentage(posts, total) };
}
