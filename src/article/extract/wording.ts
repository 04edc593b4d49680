import { shippedList } from '../../text/file.ts';

/** Lower case, with one kind of apostrophe and hyphen, and accents composed. */
function fold(text: string): string {
  return text.normalize('NFKC').toLowerCase().replace(/[’‘`]/g, "'").replace(/[‐‑]/g, '-');
}

/**
 * Finds the first entry of a shipped list that a text holds. In an entry, `a + b` needs both parts, `a | b` either
 * one, and a leading `^` ties a part to the start of the text. The list is read when first needed.
 */
export function wordingFinder(list: string): (text: string) => string | undefined {
  let entries: string[][][] | undefined;
  return (text) => {
    entries ??= shippedList(list).map((entry) =>
      fold(entry)
        .split(' + ')
        .map((part) => part.split(' | ')),
    );
    const folded = `^${fold(text).replace(/^[^\p{L}\p{N}©]+/u, '')}`;
    const found = (choices: string[]) => choices.find((choice) => folded.includes(choice));
    const words = entries.find((parts) => parts.every(found))?.map((choices) => found(choices)?.replace('^', ''));
    return words && [...new Set(words)].join(' … ');
  };
}
