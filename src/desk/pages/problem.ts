import { html } from 'hono/html';
import type { Markup } from '../parts/elements.ts';
import { brand, htmlDocument } from '../parts/layout.ts';

const TITLES: Record<number, string> = { 401: 'Not logged in', 404: 'Not found', 500: 'Something went wrong' };

/** Reads nothing from the store, which may be what is wrong. */
export function problemPage(status: number, message: string): Markup {
  const title = TITLES[status] ?? 'That request was refused';
  return htmlDocument(
    title,
    html`<main class="alone">${brand()}
      <div class="panel"><h1>${title}</h1><p>${message}</p><a class="button" href="/">Go to the overview</a></div>
    </main>`,
  );
}
