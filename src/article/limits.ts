/** The most HTML that is read from one page, after decompression. */
export const MAX_PAGE_BYTES = 10_000_000;
