import { html } from 'hono/html';
import type { Markup } from '../parts/elements.ts';

export interface Bar {
  label: string;
  value: number;
  /** The value in words. */
  text: string;
  target?: number;
  note?: string;
}

/** A table with a bar in each row, so that it is its own text alternative. */
export function barTable(caption: string, bars: Bar[]): Markup {
  const most = Math.max(...bars.flatMap(({ value, target = 0 }) => [value, target]));
  const rows = bars.map(
    ({ label, value, text, target, note }) => html`<tr>
      <th scope="row" dir="auto">${label}</th>
      <td class="track">${bar(value, most, target)}</td>
      <td class="number">${text}${note && html` <span class="small">${note}</span>`}</td>
    </tr>`,
  );
  return html`<table class="bars"><caption class="unseen">${caption}</caption><tbody>${rows}</tbody></table>`;
}

export function bar(value: number, most: number, target?: number): Markup {
  const across = (amount: number): string => `${most > 0 ? ((100 * amount) / most).toFixed(1) : 0}%`;
  return html`<svg class="bar" width="100%" height="18" aria-hidden="true">
    <line class="grid" x2="100%" y1="9" y2="9"/>
    <rect class="first" y="4" width="${across(value)}" height="10" rx="3"/>
    ${target !== undefined && html`<line class="target" x1="${across(target)}" x2="${across(target)}" y1="0" y2="18"/>`}
  </svg>`;
}
