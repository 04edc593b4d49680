import { BUILT_IN } from '../editor/editor.ts';
import type { Contrast } from '../eval/contrast.ts';
import { isLength } from '../eval/measures.ts';
import type { Figure, Scorecard, Spending, StageScore } from '../eval/scorecard.ts';
import type { SuiteName } from '../eval/trial.ts';
import { counted } from '../text/phrasing.ts';
import { describeUsage } from './cycle-view.ts';
import { columns, paint } from './terminal.ts';

const MAX_WRONG_SHOWN = 10;
const MAIN_MEASURES = ['precision', 'recall', 'f1'];
const USAGE_HEADINGS = ['calls', 'tokens in/out', 'dollars', 'cached'];

export interface Evaluation extends Scorecard {
  suite: SuiteName;
  file: string;
  editor: string;
  prompts: string;
}

export function describeEvaluation(evaluation: Evaluation): string {
  const { metrics, cases } = evaluation;
  const table = columns([
    ['stage', 'cases', ...MAIN_MEASURES.map(nameOf), ...USAGE_HEADINGS],
    ...metrics.map(({ stage, cases: count, figures, usage }) => [
      stage,
      String(count),
      ...MAIN_MEASURES.map((measure) => describeFigure(measure, figures[measure])),
      ...usageCells(usage),
    ]),
  ]);
  return paragraphs([
    [heading(evaluation), describeEditor(evaluation), ...cautions(evaluation)].join('\n'),
    table,
    columns(metrics.flatMap(otherFigures)),
    describeWrong(cases.filter(({ isRight }) => !isRight)),
  ]);
}

export function describeContrast(current: Evaluation, against: Evaluation, comparison: Contrast): string {
  const sides = Object.entries({ current, against });
  const rows = comparison.differences.map(({ stage, measure, difference, interval, isWithinNoise, ...values }) => [
    stage,
    nameOf(measure),
    rounded(measure, values.current),
    rounded(measure, values.against),
    signed(measure, difference),
    interval.map((end) => signed(measure, end)).join(' to '),
    reading(difference, isWithinNoise),
  ]);
  const spending = sides.flatMap(([side, { metrics }]) =>
    metrics
      .filter(({ usage }) => usage.calls + usage.cached.calls > 0)
      .map(({ stage, usage }) => [side, stage, ...usageCells(usage)]),
  );
  const changed = comparison.changed.map(
    (one) =>
      `${one.change.padEnd(7)}  ${one.id}, expected ${one.expected}\n  current: ${one.current}\n  against: ${one.against}`,
  );
  return paragraphs([
    [
      heading(current),
      ...sides.flatMap(([side, one]) => [
        `${side}: ${describeEditor(one)}`,
        ...cautions(one).map((line) => `  ${line}`),
      ]),
    ].join('\n'),
    rows.length > 0 && columns([['stage', 'measure', 'current', 'against', 'difference', '95% interval', ''], ...rows]),
    spending.length > 0 && columns([['side', 'stage', ...USAGE_HEADINGS], ...spending]),
    changed.join('\n'),
    paint('bold', conclusion(comparison)),
  ]);
}

export function describeSpending(spending: Spending): string {
  return `${describeUsage(spending)}; ${spending.cached.calls} more from the cache.`;
}

function heading({ suite, file, cases }: Evaluation): string {
  return `${paint('bold', suite)}: ${counted(cases.length, 'case')} from ${file}`;
}

function describeEditor({ suite, editor, prompts, answeredBy }: Evaluation): string {
  if (suite === 'paywall') return 'Pages are judged by code alone.';
  if (editor === BUILT_IN) return 'No model was used: these are the local stages and the built-in editor.';
  const answers = Object.entries(answeredBy).map(([model, count]) => `${model} answered ${count}`);
  return `Prompts: ${prompts}. ${answers.join(', ') || `No answer came from ${editor}`}.`;
}

function cautions({ fellBack, cases }: Evaluation): string[] {
  if (fellBack === 0) return [];
  const reason = cases.findLast((one) => one.fellBack !== undefined)?.fellBack;
  const warning = `${counted(fellBack, 'case')} fell back to local code, which counts end to end and not in the model's own stage.`;
  return [paint('yellow', warning), `The last reason: ${reason}`];
}

function conclusion({ compared, leftOut, changed, differences }: Contrast): string {
  if (compared === 0) return 'Nothing could be compared: every case fell back on one side or both.';
  const count = (kind: string) => changed.filter(({ change }) => change === kind).length;
  const clear = differences
    .filter(({ isWithinNoise }) => !isWithinNoise)
    .map(({ stage, measure, difference }) => `${stage} ${nameOf(measure)} is ${reading(difference, false)}`);
  return [
    `${changed.length} of ${counted(compared, 'case')} changed: ${count('fixed')} fixed, ${count('broken')} broken.`,
    ...(leftOut > 0 ? [`${leftOut} that fell back are left out.`] : []),
    clear.length > 0 ? `Beyond noise: ${clear.join(', ')}.` : 'Every difference is within noise.',
  ].join(' ');
}

function reading(difference: number, isWithinNoise: boolean): string {
  if (difference === 0) return 'same';
  if (isWithinNoise) return 'within noise';
  return difference > 0 ? 'higher' : 'lower';
}

function otherFigures({ stage, figures }: StageScore): string[][] {
  return Object.entries(figures)
    .filter(([measure]) => !MAIN_MEASURES.includes(measure))
    .map(([measure, figure]) => [stage, nameOf(measure), describeFigure(measure, figure)]);
}

function describeWrong(wrong: Evaluation['cases']): string {
  if (wrong.length === 0) return 'No case is wrong.';
  const shown = wrong
    .slice(0, MAX_WRONG_SHOWN)
    .map(({ id, expected, answer }) => `  ${id}: expected ${expected}, got ${answer}`);
  const rest = wrong.length - shown.length;
  return [`${wrong.length} wrong:`, ...shown, ...(rest > 0 ? [`  and ${rest} more, which --json lists`] : [])].join(
    '\n',
  );
}

function usageCells({ calls, inputTokens, outputTokens, costUsd, cached }: Spending): string[] {
  return [String(calls), `${inputTokens}/${outputTokens}`, costUsd.toFixed(4), String(cached.calls)];
}

function describeFigure(measure: string, figure: Figure | undefined): string {
  if (!figure) return '-';
  const range = figure.interval ? ` (${figure.interval.map((end) => end.toFixed(2)).join('–')})` : '';
  return rounded(measure, figure.value) + range;
}

function nameOf(measure: string): string {
  return measure === 'f1' ? 'F1' : measure.replace(/[A-Z]/g, ' $&').toLowerCase();
}

function rounded(measure: string, value: number): string {
  return value.toFixed(isLength(measure) ? 0 : 3);
}

function signed(measure: string, value: number): string {
  return `${value > 0 ? '+' : ''}${rounded(measure, value)}`;
}

function paragraphs(parts: (string | false)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
