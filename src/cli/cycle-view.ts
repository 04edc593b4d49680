import { type CycleLog, editorOf, type Outcome, startCycleLog } from '../cycle/cycle-log.ts';
import { totalUsage, type Usage } from '../llm/call.ts';
import { messageOf } from '../runtime/errors.ts';
import type { Post } from '../store/posts.ts';
import { capitalised, counted, figure } from '../text/phrasing.ts';
import type { Invocation } from './invocation.ts';
import { paint, wrap } from './terminal.ts';

const PREVIEW_COLUMNS = 76;

const HEADINGS: Record<Outcome, string> = {
  posted: 'Posted',
  'dry-run': 'Dry run: this would be posted',
  'awaiting-approval': 'Awaiting approval',
  'nothing-to-post': 'Nothing to post',
  busy: 'Busy',
  failed: 'Failed',
};

/** The JSON that `run`, `post` and `demo` print. */
export function cycleResult(cycleLog: CycleLog): object {
  const { id, outcome, reason, post, funnel, notices } = cycleLog;
  return {
    outcome,
    reason,
    post: post && {
      id: post.id,
      text: post.text,
      url: post.url,
      title: post.title,
      facets: post.facets,
      uri: post.uri ?? undefined,
      quotesId: post.quotesId ?? undefined,
    },
    editor: editorOf(cycleLog) ?? 'none',
    skipped: cycleLog.skipped,
    usage: totalUsage(cycleLog.calls),
    funnel,
    notices,
    cycle: id,
  };
}

/** Whoever reads the JSON gets the same shape even when the work could not begin. */
export function printingFailure(call: Invocation, dryRun: boolean, work: () => Promise<number>): Promise<number> {
  return work().catch((error: unknown) => {
    call.print(cycleResult({ ...startCycleLog(Date.now(), dryRun), reason: messageOf(error) }), '');
    throw error;
  });
}

export function describeCycle(cycleLog: CycleLog): string {
  const { outcome, reason, post, funnel } = cycleLog;
  const heading = paint(outcome === 'failed' ? 'red' : 'bold', HEADINGS[outcome]);
  const quoted = cycleLog.writing?.question.follows?.title ?? post?.quotesId ?? undefined;
  const parts = [
    funnel.feeds > 0 && describeFunnel(cycleLog),
    post ? `${heading}\n${preview(post, quoted)}` : `${heading}. ${reason}`,
    post && outcome === 'failed' && reason,
    editorOf(cycleLog) && paint('dim', describeEditors(cycleLog)),
  ];
  return parts.filter(Boolean).join('\n\n');
}

function describeFunnel({ funnel }: CycleLog): string {
  const { feeds, items, eligible, stories, ...later } = funnel;
  const earlier = [
    counted(feeds, 'feed'),
    counted(items, 'item'),
    `${figure(eligible)} eligible`,
    counted(stories, 'story', 'stories'),
  ];
  return [...earlier, ...Object.entries(later).map(([stage, count]) => `${count} ${stage}`)].join(' → ');
}

function describeEditors(cycleLog: CycleLog): string {
  const usage = totalUsage(cycleLog.calls);
  const steps = [
    cycleLog.selection && `Selected by ${cycleLog.selection.answer.by}`,
    cycleLog.post?.editor && `written by ${cycleLog.post.editor}`,
  ];
  const cost = usage.calls === 0 ? 'no model calls' : describeUsage(usage);
  return `${capitalised(steps.filter(Boolean).join(', '))}; ${cost}.`;
}

export function describeUsage({ calls, inputTokens, outputTokens, costUsd }: Usage): string {
  return `${counted(calls, 'model call')}, ${inputTokens} tokens in, ${outputTokens} out, $${costUsd.toFixed(4)}`;
}

function preview({ text, title, publisher, url, uri }: Post, quoted: string | undefined): string {
  const lines = [
    ...text.split('\n').flatMap((line) => (line ? wrap(line, PREVIEW_COLUMNS) : [''])),
    '',
    ...wrap(title, PREVIEW_COLUMNS).map((line) => paint('bold', line)),
    paint('dim', [publisher, url].filter(Boolean).join(' · ')),
    ...(quoted ? ['', ...wrap(`Quotes: ${quoted}`, PREVIEW_COLUMNS)] : []),
    ...(uri ? [paint('dim', uri)] : []),
  ];
  return lines.map((line) => `  ${paint('blue', '│')} ${line}`.trimEnd()).join('\n');
}
