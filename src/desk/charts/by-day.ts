import { html } from 'hono/html';
import { sumOf } from '../../runtime/sum.ts';
import type { Markup } from '../parts/elements.ts';
import { shortDay } from '../parts/format.ts';

// Places across are percentages and places down are pixels, so a chart fills any width and its text keeps its size.

const PLOT_HEIGHT = 150;
const AXIS_HEIGHT = 24;
/** The part of a day's width that its column takes. */
const COLUMN_SHARE = 0.68;

interface DayChart {
  title: string;
  /** YYYY-MM-DD, oldest first. */
  days: string[];
  /** A value for each day, or undefined where none is known. `colour` is a class in the stylesheet. */
  series: { name: string; colour: string; values: (number | undefined)[] }[];
  format(value: number): string;
  /** The least step worth marking on the axis: 1 for things that are counted. */
  unit: number;
}

interface Scale {
  ticks: number[];
  y(value: number): number;
}

/** The series stacked, a column for each day. */
export function columnChart(chart: DayChart): Markup {
  const { days, series, format } = chart;
  const stackedTo = (count: number, day: number): number =>
    sumOf(series.slice(0, count), ({ values }) => values[day] ?? 0);
  const scale = scaleFor(0, Math.max(...days.map((_, day) => stackedTo(series.length, day))), chart.unit);
  const marks = days.flatMap((name, day) =>
    series.map(({ name: what, colour, values }, level) => {
      const value = values[day];
      if (!value) return undefined;
      const [top, bottom] = [scale.y(stackedTo(level + 1, day)), scale.y(stackedTo(level, day))];
      return html`<rect class="${colour}" x="${across(day + (1 - COLUMN_SHARE) / 2, days)}" y="${top}" rx="1.5"
        width="${across(COLUMN_SHARE, days)}" height="${bottom - top}"><title>${shortDay(name)}, ${what}: ${format(value)}</title></rect>`;
    }),
  );
  return figureOf(chart, scale, html`${marks}`);
}

/** A line through the days that have a value. Its axis need not start at zero. */
export function lineChart(chart: DayChart): Markup {
  const { days, series, format } = chart;
  const known = series.flatMap(({ values }) => values.filter((value) => value !== undefined));
  const scale = scaleFor(Math.min(...known), Math.max(...known), chart.unit);
  const marks = series.flatMap(({ colour, values }) => {
    const points = days.flatMap((name, day) => {
      const value = values[day];
      return value === undefined ? [] : { x: across(day + 0.5, days), y: scale.y(value), name, value };
    });
    return points.map(({ x, y, name, value }, index) => {
      const from = points[index - 1];
      return html`${from && html`<line class="${colour} trace" x1="${from.x}" y1="${from.y}" x2="${x}" y2="${y}"/>`}
        <circle class="${colour}" cx="${x}" cy="${y}" r="2.5"><title>${shortDay(name)}: ${format(value)}</title></circle>`;
    });
  });
  return figureOf(chart, scale, html`${marks}`);
}

function across(place: number, days: string[]): string {
  return `${((100 * place) / days.length).toFixed(2)}%`;
}

/** Round ticks that take in both ends, in about four steps. */
function scaleFor(least: number, most: number, unit: number): Scale {
  const rough = Math.max(unit, (most - least) / 4);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const steps = Math.max(1, Math.ceil(most / step) - first);
  return {
    ticks: Array.from({ length: steps + 1 }, (_, n) => (first + n) * step),
    y: (value) => Math.round(PLOT_HEIGHT * (1 - (value / step - first) / steps)),
  };
}

function figureOf(chart: DayChart, { ticks, y }: Scale, marks: Markup): Markup {
  const { title, days, series, format } = chart;
  const grid = ticks.map(
    (tick) => html`<line class="grid" x2="100%" y1="${y(tick)}" y2="${y(tick)}"/>
      <text x="-8" y="${y(tick) + 4}" text-anchor="end">${format(tick)}</text>`,
  );
  const dates = [0, Math.floor(days.length / 2), days.length - 1].map(
    (day) =>
      html`<text x="${across(day + 0.5, days)}" y="${PLOT_HEIGHT + 18}" text-anchor="middle">${shortDay(days[day] ?? '')}</text>`,
  );
  const legend = series.map(({ name, colour }) => html`<li><span class="swatch ${colour}"></span>${name}</li>`);
  return html`<figure class="chart">
    <div class="plot"><svg width="100%" height="${PLOT_HEIGHT + AXIS_HEIGHT}" role="img"
      aria-label="${title}, over ${days.length} days. The table that follows has the figures.">${grid}${marks}${dates}</svg></div>
    ${series.length > 1 && html`<ul class="legend">${legend}</ul>`}
    <details><summary>Show as a table</summary>${tableOf(chart)}</details>
  </figure>`;
}

function tableOf({ title, days, series, format }: DayChart): Markup {
  const rows = days.map((name, day) => {
    const cells = series.map(({ values }) => values[day]).map((value) => (value === undefined ? '–' : format(value)));
    return html`<tr><th scope="row">${shortDay(name)}</th>${cells.map((cell) => html`<td class="number">${cell}</td>`)}</tr>`;
  });
  return html`<table class="figures"><caption class="unseen">${title}</caption>
    <thead><tr><th scope="col">Day</th>${series.map(({ name }) => html`<th scope="col" class="number">${name}</th>`)}</tr></thead>
    <tbody>${rows.reverse()}</tbody></table>`;
}
