import { readFileSync } from 'node:fs';
import { Hono } from 'hono';
import { shippedPath } from '../runtime/package.ts';
import { digest } from './access/token.ts';

const STYLES = ['base', 'forms', 'frame', 'panels', 'posts', 'feeds', 'settings', 'charts'];

const ASSETS = {
  'desk.css': { type: 'text/css', text: STYLES.map((name) => read(`styles/${name}.css`)).join('\n') },
  'forms.js': { type: 'text/javascript', text: read('forms.js') },
  'icon.svg': { type: 'image/svg+xml', text: read('icon.svg') },
};

/** Changes with the files, so that a browser may keep them for good. */
const EDITION = digest(JSON.stringify(ASSETS)).toString('hex').slice(0, 8);

export function assetPath(name: keyof typeof ASSETS): string {
  return `/assets/${name}?v=${EDITION}`;
}

export function assetRoutes(): Hono {
  const routes = new Hono();
  for (const [name, { type, text }] of Object.entries(ASSETS)) {
    const headers = { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'max-age=31536000, immutable' };
    routes.get(`/assets/${name}`, ({ body }) => body(text, 200, headers));
  }
  return routes;
}

function read(name: string): string {
  return readFileSync(shippedPath(`data/desk/${name}`), 'utf8');
}
