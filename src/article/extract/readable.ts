import { leanHtml } from './lean-html.ts';
import { parseTree, type Tag, textOf } from './tree.ts';

/**
 * Below this many characters Readability tries again with its filters off. Its own figure of 500 would pad every
 * news brief with whatever else is on the page.
 */
const RETRY_BELOW_CHARACTERS = 140;

/** The part of a page that Readability takes for the article. jsdom runs no script and loads nothing by default. */
export async function readablePart(root: Tag): Promise<Tag> {
  if (textOf(root).trim() === '') return root;
  const html = leanHtml(root);
  const [{ JSDOM, VirtualConsole }, { Readability }] = await Promise.all([
    import('jsdom'),
    import('@mozilla/readability'),
  ]);
  const { window } = new JSDOM(html, { virtualConsole: new VirtualConsole() });
  try {
    const options = { charThreshold: RETRY_BELOW_CHARACTERS, disableJSONLD: true, keepClasses: true };
    return parseTree(new Readability(window.document, options).parse()?.content ?? '').root;
  } finally {
    window.close();
  }
}
