import { createRequire } from 'node:module';
import { leanHtml } from './lean-html.ts';
import { isBlock, isHeading, parseTree, type Tag, textOf } from './tree.ts';

// `import()` would first scan each of these CommonJS files for its exports, which costs more than loading it.
const require = createRequire(import.meta.url);
const readability = (): typeof import('@mozilla/readability') => require('@mozilla/readability');
const lightParser = (): (new () => { parse(html: string): Document }) => require('@mozilla/readability/JSDOMParser.js');

/**
 * Below this many characters Readability tries again with its filters off. Its own figure of 500 would pad every
 * news brief with whatever else is on the page.
 */
const RETRY_BELOW_CHARACTERS = 140;

/**
 * The part of a page that Readability takes for the article. Most pages are read in the small DOM that Readability
 * comes with, which takes markup as it is written. jsdom takes a second to load, so it is kept for misnested pages,
 * which it repairs as a browser does. It runs no script and loads nothing.
 */
export async function readablePart(root: Tag): Promise<Tag> {
  if (textOf(root).trim() === '') return root;
  const html = leanHtml(root);
  if (!isMisnested(root)) {
    const Parser = lightParser();
    return articleIn(new Parser().parse(html));
  }
  const { JSDOM, VirtualConsole } = await import('jsdom');
  const { window } = new JSDOM(`<!doctype html>${html}`, { virtualConsole: new VirtualConsole() });
  try {
    return articleIn(window.document);
  } finally {
    window.close();
  }
}

function articleIn(document: Document): Tag {
  const { Readability } = readability();
  const options = { charThreshold: RETRY_BELOW_CHARACTERS, disableJSONLD: true, keepClasses: true };
  return parseTree(new Readability(document, options).parse()?.content ?? '').root;
}

/** Whether a link, heading or paragraph was left open, and so holds what a browser would have put after it. */
function isMisnested(tag: Tag, within = { link: false, heading: false, paragraph: false }): boolean {
  const [link, heading] = [tag.name === 'a', isHeading(tag.name)];
  if ((within.link && link) || (within.heading && heading) || (within.paragraph && isBlock(tag.name))) return true;
  const inner = { link: within.link || link, heading, paragraph: within.paragraph || tag.name === 'p' };
  return tag.children.some((child) => typeof child !== 'string' && isMisnested(child, inner));
}
