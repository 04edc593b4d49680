import { BUILT_IN } from '../editor/editor.ts';
import type { PassedOver } from '../eval/backtest/passed-over.ts';
import type { Figures, Mark } from '../eval/backtest/score.ts';
import type { spendingOf } from '../eval/scorecard.ts';
import { counted } from '../text/phrasing.ts';
import { plainLine } from '../text/plain.ts';
import { describeSpending } from './eval-view.ts';
import { columns, paint, timestamp } from './terminal.ts';

/** What `backtest --json` prints. `marks` and `figures` need labels. */
export interface Backtest {
  editor: string;
  from: number;
  to: number;
  cycles: number;
  posts: {
    at: number;
    title: string;
    url: string;
    publisher: string;
    reason: string;
    updates: string | null;
    marks: Mark[] | undefined;
  }[];
  missed: PassedOver[];
  figures: Figures | undefined;
  usage: ReturnType<typeof spendingOf>;
  fellBack: { cycles: number; reason: string } | undefined;
}

const FIGURE_NAMES: [keyof Figures, string][] = [
  ['told', 'Must-tell news told'],
  ['updates', 'Updates told'],
  ['worth', 'Posts worth making'],
  ['repeats', 'Repeats'],
  ['notNews', 'Not news'],
  ['outdated', 'Outdated'],
  ['delay', 'Median delay, hours'],
];

export function describeBacktest(run: Backtest, timeZone: string): string {
  const missed = run.missed.map(({ at, outlets, title }) => [
    timestamp(at, timeZone),
    counted(outlets, 'outlet'),
    plainLine(title),
  ]);
  return paragraphs([
    section('Timeline', timeline(run.posts, timeZone) || 'Nothing would have been posted.'),
    missed.length > 0 && section(run.figures ? 'Missed' : 'The best-rated news that was not posted', columns(missed)),
    columns(figureRows([run])),
    summary(run, timeZone),
  ]);
}

export function describeComparison(current: Backtest, other: Backtest, changes: string[], timeZone: string): string {
  const only = (run: Backtest, rival: Backtest) =>
    timeline(
      run.posts.filter(({ url }) => !rival.posts.some((post) => post.url === url)),
      timeZone,
    ) || 'None.';
  const changed = changes.join(', ');
  return paragraphs([
    section('Posted only with the current settings', only(current, other)),
    section(`Posted only with ${changed}`, only(other, current)),
    columns([['', 'current', changed], ...figureRows([current, other])]),
    `Current: ${summary(current, timeZone)}\nChanged: ${summary(other, timeZone)}`,
  ]);
}

function timeline(posts: Backtest['posts'], timeZone: string): string {
  return columns(
    posts.flatMap(({ at, marks, publisher, title, updates }) => {
      const before = [timestamp(at, timeZone), ...(marks ? [marks.join(', ')] : [])];
      const quote =
        updates === null ? [] : [[...before.map(() => ''), paint('dim', `  updates: ${plainLine(updates)}`)]];
      return [[...before, plainLine(`${title} (${publisher})`)], ...quote];
    }),
  );
}

function figureRows(runs: Backtest[]): string[][] {
  const names = runs.some(({ figures }) => figures) ? FIGURE_NAMES : [];
  return [
    ['Posts', ...runs.map(({ posts }) => String(posts.length))],
    [
      'Posts that quote an earlier one',
      ...runs.map(({ posts }) => String(posts.filter(({ updates }) => updates).length)),
    ],
    ...names.map(([key, name]) => [name, ...runs.map(({ figures }) => figures?.[key]?.toFixed(2) ?? '-')]),
  ];
}

function summary({ cycles, from, to, editor, usage, fellBack }: Backtest, timeZone: string): string {
  const span = `${counted(cycles, 'cycle')} from ${timestamp(from, timeZone)} to ${timestamp(to, timeZone)}`;
  const standIn =
    fellBack && `The built-in editor stood in for ${counted(fellBack.cycles, 'cycle')}: ${fellBack.reason}`;
  return [
    `${span}, chosen by ${editor}. Nothing was fetched or posted.`,
    editor !== BUILT_IN && describeSpending(usage),
    standIn && paint('yellow', standIn),
  ]
    .filter(Boolean)
    .join(' ');
}

function section(heading: string, body: string): string {
  return `${paint('bold', heading)}\n${body}`;
}

function paragraphs(parts: (string | false)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
