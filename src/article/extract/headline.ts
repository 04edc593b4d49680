import { textSize } from './paragraphs.ts';

const SEPARATOR = /\s(?:[-–—|·•»/]|::)\s|\s?[|｜]\s?/g;

/** A title's last part is taken for a name, unrecognised, only after a bar and up to this many characters. */
const MAX_UNKNOWN_SUFFIX_LENGTH = 30;

/** Longer titles, in characters, are cut: they are a template's mistake. */
const MAX_TITLE_LENGTH = 500;

/** A title shorter than this, in characters, may be the name of a site or section, however often the page repeats it. */
const MIN_HEADLINE_SIZE = 20;

interface TitleClues {
  /** What the page calls itself, most trusted first, with one title for each kind of markup. */
  titles: string[];
  /** The text of its `h1` elements. */
  headings: string[];
  siteNames: string[];
}

/** One place where a page gives its headline. */
export interface Headline {
  text: string;
  /** Whether a reader sees it on the page. */
  isShown: boolean;
}

/** Each headline that the page gives, most trusted first, without the site and section names around it. */
export function readHeadlines({ titles, headings, siteNames }: TitleClues): Headline[] {
  const sites = siteNames.map(squeeze).filter(Boolean);
  const all = [
    ...titles.map((text) => ({ text, isShown: false })),
    ...[...new Set(headings)].map((text) => ({ text, isShown: true })),
  ].filter(({ text }) => text !== '');
  const named = all.filter(({ text }) => !sites.includes(squeeze(text)));
  return (named.length > 0 ? named : all).map(({ text, isShown }) => ({
    text: withoutNames(text, headings, sites),
    isShown,
  }));
}

/**
 * The headline that most places agree on. `witness` is a title from elsewhere, such as the feed's, which counts as
 * one more place. Between equals, the one that readers see wins if another place backs it, and else the most trusted.
 */
export function agreedHeadline(headlines: Headline[], witness = ''): string {
  const ranked = headlines.map(({ text }) => {
    const alike = headlines.filter((other) => isSameTitle(other.text, text));
    const places = (textSize(text) < MIN_HEADLINE_SIZE ? 1 : alike.length) + Number(isSameTitle(witness, text));
    return { text, places, isSeen: places > 1 && alike.some(({ isShown }) => isShown) };
  });
  return ranked.sort((a, b) => b.places - a.places || Number(b.isSeen) - Number(a.isSeen))[0]?.text ?? '';
}

/** Whether two titles differ only in case, spacing and punctuation. */
export function isSameTitle(one: string, other: string): boolean {
  return squeeze(one) === squeeze(other);
}

function withoutNames(chosen: string, headings: string[], sites: string[]): string {
  const title = [...chosen.slice(0, 2 * MAX_TITLE_LENGTH)].slice(0, MAX_TITLE_LENGTH).join('');
  const shown = new Set(headings.map(squeeze));
  const namesSite = (part: string) => sites.some((site) => isNameOf(squeeze(part), site));

  let headline = title;
  for (const cut of [...title.matchAll(SEPARATOR)].reverse()) {
    if (shown.has(squeeze(headline))) return headline;
    const before = title.slice(0, cut.index);
    const after = headline.slice(cut.index + cut[0].length);
    const isSection = /[|｜]/.test(cut[0]) && after.length <= Math.min(MAX_UNKNOWN_SUFFIX_LENGTH, before.length);
    const isShown = shown.has(squeeze(before)) && before.length > after.length;
    if (before && !namesSite(before) && (namesSite(after) || isSection || isShown)) headline = before;
  }
  const [cut] = headline.matchAll(SEPARATOR);
  const rest = cut && namesSite(headline.slice(0, cut.index)) ? headline.slice(cut.index + cut[0].length) : '';
  return rest || headline;
}

/** Allows for a word or so around the name: "The Courier", "Courier News", "courier.com". */
function isNameOf(part: string, site: string): boolean {
  const [shorter, longer] = part.length < site.length ? [part, site] : [site, part];
  return shorter.length >= 2 && longer.includes(shorter) && longer.length - shorter.length <= 'thenews'.length;
}

function squeeze(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
