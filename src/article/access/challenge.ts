import { wordingFinder } from '../extract/wording.ts';
import { type Evidence, notFree, type Verdict } from './evidence.ts';

/** Challenge pages are small, so their marks are within this many characters of the top. */
const SEARCHED_CHARACTERS = 200_000;

const findSureHeader = wordingFinder('pages/challenge-headers.txt');
const findMark = wordingFinder('pages/challenge-marks.txt');

/** A header that is only ever sent with a challenge, whatever the status and text. */
export function announcedChallenge({ headers }: Evidence): Verdict | undefined {
  const header = Object.entries(headers)
    .map(([name, value]) => findSureHeader(`${name}: ${value}`))
    .find(Boolean);
  return header ? notFree('blocked', `a bot challenge (${header})`) : undefined;
}

/** Ordinary articles carry these marks too: ask only about a page with an error status or almost no text. */
export function markedChallenge({ headers, html, status }: Evidence): Verdict | undefined {
  // A protected site sends its vendor's headers with every response, script shells and outages included.
  const headerNames = status === 200 || status >= 500 ? [] : Object.keys(headers);
  const mark = findMark([...headerNames, html.slice(0, SEARCHED_CHARACTERS)].join('\n'));
  return mark ? notFree('blocked', `a bot challenge (${mark})`) : undefined;
}
