import { html } from 'hono/html';
import type { Markup } from './elements.ts';

/** Links between pages that belong together, by their names. */
export function tabs(label: string, paths: Record<string, string>, current: string): Markup {
  const links = Object.entries(paths).map(
    ([name, path]) => html`<a href="${path}" aria-current="${String(path === current)}">${name}</a>`,
  );
  return html`<nav class="switch" aria-label="${label}">${links}</nav>`;
}

export function settingsTabs(current: '/settings' | '/prompts'): Markup {
  return tabs('Kind of setting', { Settings: '/settings', Prompts: '/prompts' }, current);
}
