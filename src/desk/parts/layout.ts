import { html } from 'hono/html';
import { approvalMs } from '../../cycle/publish/pace.ts';
import { countPosts } from '../../store/statistics.ts';
import { assetPath } from '../assets.ts';
import type { Desk, View } from '../context.ts';
import type { Flash } from '../flash.ts';
import { actionButton, type Markup, readable } from './elements.ts';

const SECTIONS = {
  Overview: { path: '/', icon: 'M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z' },
  Approval: { path: '/drafts', icon: 'M20 12v7H4V5h10M9 11l3 3 8-9' },
  Posts: { path: '/posts', icon: 'M4 5h16v11H10l-4 4v-4H4zM8 9h8M8 12h5' },
  Stories: { path: '/stories', icon: 'M6 4v16M4 7h4M4 12h4M4 17h4M12 7h8M12 12h6M12 17h8' },
  Cycles: { path: '/cycles', icon: 'M20 12a8 8 0 1 1-2.5-5.8M20 4v4h-4' },
  Feeds: { path: '/feeds', icon: 'M5 5a14 14 0 0 1 14 14M5 11a8 8 0 0 1 8 8M5 18h1v1H5z' },
  Trends: { path: '/trends', icon: 'M4 4v16h16M8 15l4-5 3 3 5-6' },
  Settings: { path: '/settings', icon: 'M4 7h10M18 7h2M4 17h2M10 17h10M14 4.5v5h4v-5zM6 14.5v5h4v-5z' },
};

const BANNERS: Record<Desk['mode'], Markup | undefined> = {
  live: undefined,
  demo: html`<strong>This is a demo.</strong> Real cycles ran on fictional news over a simulated week. Nothing is published anywhere.`,
  'dry-run': html`<strong>Dry run.</strong> Nothing is published. To go live, set the Bluesky login and start without <code>--dry-run</code>.`,
};

export interface Page {
  section: keyof typeof SECTIONS;
  title: string;
  lead?: string | Markup;
  /** Buttons beside the title. */
  controls?: Markup;
  body: Markup;
  /** More for the document's head. */
  head?: Markup;
}

export function htmlDocument(title: string, body: Markup, head?: Markup): Markup {
  return html`<!doctype html><html lang="en"><head>
    <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
    <meta name="color-scheme" content="light dark"><meta name="robots" content="noindex">
    <title>${title} · Skydesk</title>
    <link rel="icon" href="${assetPath('icon.svg')}"><link rel="stylesheet" href="${assetPath('desk.css')}">${head}
    </head><body>${body}</body></html>`;
}

export function brand(): Markup {
  return html`<a class="brand" href="/"><img src="${assetPath('icon.svg')}" alt="" width="28" height="28">Skydesk</a>`;
}

/** A page inside the navigation. */
export async function framed(view: View, page: Page, flash: Flash | undefined): Promise<string> {
  const { store, settings, now, mode, session } = view;
  const waiting = await countPosts(store, 'awaiting', now - approvalMs(settings));
  const links = Object.entries(SECTIONS).map(
    ([name, { path, icon }]) => html`<a href="${path}" aria-current="${name === page.section ? 'page' : 'false'}">
      <svg viewBox="0 0 24 24" aria-hidden="true"><path d="${icon}"/></svg>${name}
      ${name === 'Approval' && waiting > 0 && html`<span class="count">${waiting}<span class="unseen"> waiting</span></span>`}
    </a>`,
  );
  const body = html`<a class="skip" href="#main">Skip to the content</a>
    <div class="frame">
      <header class="side">
        ${brand()}
        <nav aria-label="Sections">${links}</nav>
        <div class="account">
          <span>${settings.blueskyHandle ? `@${settings.blueskyHandle}` : `Bot: ${settings.bot}`}</span>
          ${session && actionButton(view, '/logout', 'Log out', 'quiet')}
        </div>
      </header>
      <main id="main">
        ${BANNERS[mode] && html`<p class="banner">${BANNERS[mode]}</p>`}
        <header class="heading">
          <div><h1 dir="auto">${page.title}</h1>${page.lead && html`<p>${page.lead}</p>`}</div>
          ${page.controls && html`<div class="controls">${page.controls}</div>`}
        </header>
        ${flash && html`<p class="notice ${flash.ok ? 'good' : 'bad'}" role="${flash.ok ? 'status' : 'alert'}">${readable(view, flash.message)}</p>`}
        ${page.body}
      </main>
    </div>`;
  return htmlDocument(
    page.title,
    body,
    html`<script type="module" src="${assetPath('forms.js')}"></script>${page.head}`,
  );
}
