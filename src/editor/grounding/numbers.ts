import { type Figure, readFigures } from '../reading/figures.ts';
import type { Source } from '../reading/source.ts';
import { isListed } from '../reading/word-lists.ts';

/** How far a rounded figure may lie from the true one, as a share of it, with and without a word such as "about". */
const MAX_HEDGED_ERROR = 0.15;
const MAX_SILENT_ERROR = 0.05;
/** Below this, a count such as a death toll is not rounded without saying so. */
const MIN_SILENTLY_ROUNDED_COUNT = 1000;
const FLOAT_ERROR = 1e-9;
/** The number in a name such as COVID-19 counts nothing, and an article may use the name without it. */
const NUMBERED_NAME = /\bcovid[ -]?19\b|\bsars-cov-2\b/gi;

/** The figures in a summary that its source does not give. */
export function ungroundedNumbers(summary: string, language: string, source: Source): string[] {
  const claims = readFigures(summary.replace(NUMBERED_NAME, ' '), language).filter(isClaim).map(withEitherSeparator);
  const given = claims.length > 0 ? readFigures(source.text, source.language) : [];
  const units = new Set(given.map(({ unit }) => unit));
  // A bare "40" in the source does not support "€40" when every sum in it is in dollars.
  const hasOtherCurrency = ({ unit }: Figure) => isCurrency(unit) && !units.has(unit) && [...units].some(isCurrency);
  return claims
    .filter((claim) => hasOtherCurrency(claim) || !given.some((figure) => supports(figure, claim)))
    .map(({ text, unit, values }) =>
      unit && given.some((figure) => figure.values[0] === values[0]) ? `${text} ${unit}` : text,
    );
}

/** Models mix up separators, so "7,500" in a Spanish summary may mean 7.500. */
function withEitherSeparator(claim: Figure): Figure {
  if (!/^[1-9]\d{0,2}[.,]\d{3}$/.test(claim.text)) return claim;
  return { ...claim, values: [...claim.values, Number(claim.text.replace(/[.,]/, ''))] };
}

function isCurrency(unit: string | undefined): boolean {
  return unit !== undefined && !['percent', 'dead', 'injured', 'missing'].includes(unit);
}

/** Han numerals without digits are as often part of a word or a name. */
function isClaim({ text }: Figure): boolean {
  return !isListed('quantities', 'loose', text) && !/^\p{Script=Han}+$/u.test(text);
}

function supports(figure: Figure, claim: Figure): boolean {
  if (figure.unit && claim.unit && figure.unit !== claim.unit) return false;
  return figure.values.some((actual) =>
    claim.values.some(
      (claimed) =>
        Math.abs(claimed - actual) <= actual * FLOAT_ERROR ||
        (!isYear(figure) && !isYear(claim) && isHonestRounding(claimed, actual, claim)),
    ),
  );
}

function isYear({ text, unit }: Figure): boolean {
  return unit === undefined && /^(?:19|20)\d\d$/.test(text);
}

function isHonestRounding(claimed: number, actual: number, { hedge, step: lastDigit }: Figure): boolean {
  if (!(claimed > 0 && Number.isFinite(claimed))) return false;
  let step = lastDigit;
  if (hedge || claimed >= MIN_SILENTLY_ROUNDED_COUNT) while (step >= 1 && claimed % (step * 10) === 0) step *= 10;
  const error = Math.abs(claimed - actual);
  if (!hedge) return error <= (step / 2) * (1 + FLOAT_ERROR) && error <= actual * MAX_SILENT_ERROR;
  if ((hedge === 'above' && actual < claimed) || (hedge === 'below' && actual > claimed)) return false;
  return error < step && error <= actual * MAX_HEDGED_ERROR;
}
