import type { NewsText } from './similarity.ts';

const NUMBER_WORDS: Record<string, number> = {
  ...Object.fromEntries(
    `one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen
    eighteen nineteen`
      .split(/\s+/)
      .map((word, at) => [word, at + 1]),
  ),
  ...Object.fromEntries(
    'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ').map((word, at) => [word, 10 * (at + 2)]),
  ),
  dozen: 12,
  dozens: 24,
  scores: 40,
  hundreds: 200,
  thousands: 2000,
};

const NUMBER = String.raw`(?<![\w$£€.,-])(\d{1,3}(?:,\d{3})+|\d{1,6}|${Object.keys(NUMBER_WORDS).join('|')})(?![\w%-]|[.,]\d)`;
const HEDGE = '(?:(?:at least|more than|over|nearly|almost|about|around|some|up to) )?';
const NOT_PEOPLE =
  '(?! (?:hours?|days?|weeks?|months?|years?|percent|per cent|injured|wounded|missing|jobs|birds|chickens|animals|cattle|fish))';
const TOLL = new RegExp(
  [
    `${NUMBER}${NOT_PEOPLE} (?:(?!and |as |after |in |for )[a-z]+ ){0,3}(?:killed|dead|die|died|deaths)\\b`,
    `\\bkill(?:s|ed|ing)? ${HEDGE}${NUMBER}${NOT_PEOPLE}`,
    `\\b(?:toll|deaths)\\b[^.;\\d]{0,60}?\\b(?:to|at|past|passes|tops|hits|reach\\w*|surpass\\w*|exceeds|nears) ${HEDGE}${NUMBER}${NOT_PEOPLE}`,
  ].join('|'),
  'i',
);
const MENTIONS_DEATH = /\b(?:kill|dead|die[sd]?\b|death|toll|lives\b|fatal)/i;
/** Further into a text, a toll is more often that of some earlier event. */
const LEAD_CHARACTERS = 200;

/** How many deaths an English text reports, or 0. The headline's figure counts before the lead's. */
export function tollOf({ title, lead }: NewsText): number {
  const text = `${title}. ${lead.slice(0, LEAD_CHARACTERS)}`;
  const written = MENTIONS_DEATH.test(text) ? TOLL.exec(text)?.slice(1).find(Boolean) : undefined;
  if (written === undefined) return 0;
  const isYear = /^(?:19\d\d|20(?!00)\d\d)$/.test(written);
  return isYear ? 0 : (NUMBER_WORDS[written.toLowerCase()] ?? Number(written.replaceAll(',', '')));
}

export function mentionsDeath({ title, lead }: NewsText): boolean {
  return MENTIONS_DEATH.test(`${title} ${lead}`);
}
