import { html } from 'hono/html';
import type { Markup } from './elements.ts';

export function whyForm(link = ''): Markup {
  return html`<form class="panel ask" action="/why">
    <label class="wide">Why was this not posted?
      <input name="link" value="${link}" inputmode="url" autocomplete="off" spellcheck="false" required
        placeholder="Paste the link of an article">
    </label>
    <button>Explain</button>
  </form>`;
}
