import { MAX_TAG_CODE_UNITS } from '../config/post-form.ts';
import { printableLine } from './printable.ts';

// A word keeps the punctuation that makes COVID-19, AT&T, Web3.0 and C++ what they are.
const WORD = /[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}]|[-_&.](?=[\p{L}\p{N}]))*\+{0,2}/gu;

// Apostrophes, the dots of U.S., and the marks at which Bluesky's detector stops or that draw a keycap.
const DROPPED = /['’]|(?<!\d)\.|\.(?!\d)|\u200d|\u20e2|\u20e3|\ufe0f/gu;

/** A hashtag that Bluesky detects whole, without its `#`. Several words are run together; of several tags, the first. */
export function normaliseTag(raw: string): string | undefined {
  const [first = ''] = printableLine(raw)
    .normalize('NFKC')
    .split(/[#,;]/)
    .filter((part) => /[\p{L}\p{N}]/u.test(part));
  // Persian writes an underscore in hashtags where it has a non-joiner in prose.
  const words = first.replaceAll('\u200c', '_').replace(DROPPED, '').match(WORD) ?? [];
  const tag = (words.length > 1 ? words.map(capitalised) : words).join('').normalize('NFC');
  const isUsable = /\p{L}/u.test(tag) && tag.length <= MAX_TAG_CODE_UNITS && tag.toLowerCase() !== 'news';
  return isUsable ? tag : undefined;
}

/** Leaves alone a word that has capitals of its own, such as iPhone. */
function capitalised(word: string): string {
  return /\p{Lu}/u.test(word) ? word : word.replace(/^(?!\p{Script=Georgian})./u, (first) => first.toUpperCase());
}
