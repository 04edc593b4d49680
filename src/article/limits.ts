/** The most HTML that is read from one page, after decompression. Heavy news pages reach about 2 MB. */
export const MAX_PAGE_BYTES = 10_000_000;

/** Elements open at once. Browsers stop nesting at the same depth. */
export const MAX_PAGE_DEPTH = 512;

/** Elements in the whole page, menus and drawings included. */
export const MAX_PAGE_ELEMENTS = 100_000;

/** Elements left for Readability once clutter and inline formatting are gone. */
export const MAX_CONTENT_ELEMENTS = 10_000;

export class PageLimitError extends Error {
  override name = 'PageLimitError';

  constructor(limit: number, unit: string) {
    super(`the page is past the limit of ${limit.toLocaleString('en')} ${unit}`);
  }
}
