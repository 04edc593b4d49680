const SEPARATOR = /\s(?:[-–—|·•»/]|::)\s|\s?[|｜]\s?/g;

/** A title's last part is taken for a name, unrecognised, only after a bar and up to this many characters. */
const MAX_UNKNOWN_SUFFIX_LENGTH = 30;

/** Longer titles, in characters, are cut: they are a template's mistake. */
const MAX_TITLE_LENGTH = 500;

interface TitleClues {
  /** What the page calls itself, most trusted first. */
  titles: string[];
  /** The text of its `h1` elements. */
  headings: string[];
  siteNames: string[];
}

/** The headline, without the site and section names that pages put around it. */
export function chooseHeadline({ titles, headings, siteNames }: TitleClues): string {
  const sites = siteNames.map(squeeze).filter(Boolean);
  const candidates = [...titles, ...headings].filter(Boolean);
  const chosen = candidates.find((title) => !sites.includes(squeeze(title))) ?? candidates[0] ?? '';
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
