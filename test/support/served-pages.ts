import { newsPage, paragraphs, STORY } from './news-page.ts';

export const STORY_HTML = paragraphs([
  ...STORY,
  'Work on the Sélwyn side was held up by thick fog, the harbour board said.',
]);

/** A free article. */
export function articlePage(head = '') {
  return newsPage({ head, body: STORY_HTML }).html;
}

/** A page that is empty until its script has run. */
export function scriptPage(script) {
  return `<!doctype html><html lang="en"><head><title>Port Averly Herald</title></head>
    <body><div id="root"></div><script>${script}</script></body></html>`;
}
