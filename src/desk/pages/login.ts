import { html } from 'hono/html';
import type { Desk } from '../context.ts';
import type { Markup } from '../parts/elements.ts';
import { brand, htmlDocument } from '../parts/layout.ts';

export function loginPage({ mode, settings }: Desk, { next, problem }: { next: string; problem?: string }): Markup {
  const advice =
    mode === 'demo'
      ? 'This is a demo. Open the link that it printed when it started.'
      : html`For the token and a login link, run <code>skydesk desk</code> where the bot runs.`;
  return htmlDocument(
    'Log in',
    html`<main class="alone">${brand()}
      <form class="panel" method="post" action="/login">
        <h1>Log in to the desk</h1>
        ${problem && html`<p class="notice bad" role="alert">${problem}</p>`}
        <input type="hidden" name="next" value="${next}">
        <input hidden autocomplete="username" value="${settings.bot}">
        <label>Token <input type="password" name="token" autocomplete="current-password" required autofocus></label>
        <button class="primary">Log in</button>
        <p class="small">${advice}</p>
      </form>
    </main>`,
  );
}
