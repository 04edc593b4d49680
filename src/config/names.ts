import { languageTag } from './formats.ts';

// Languages and time zones as people name them. The settings hold their codes.

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];

/** The code of a language that is given by its code, its English name or its own name. */
export function languageNamed(written: string): string | undefined {
  const code = languageTag.safeParse(written).data;
  if (code && nameOfLanguage(code)) return code;
  return LETTERS.flatMap((first) => LETTERS.map((second) => first + second))
    .filter((each) => nameOfLanguage(each) && Intl.getCanonicalLocales(each)[0] === each)
    .find((each) => [nameOfLanguage(each), nameOfLanguage(each, each)].some((name) => isSameName(name, written)));
}

export function nameOfLanguage(code: string, inLanguage = 'en'): string | undefined {
  return new Intl.DisplayNames([inLanguage], { type: 'language', fallback: 'none' }).of(code);
}

/** The zone that is given by its name or by its city, as in "new york". Other text is given back as it is. */
export function timeZoneNamed(written: string): string {
  const name = written.replaceAll(' ', '_');
  const zones = Intl.supportedValuesOf('timeZone');
  return zones.find((zone) => isSameName(zone, name) || isSameName(zone.split('/').at(-1), name)) ?? name;
}

function isSameName(name: string | undefined, written: string): boolean {
  return name?.localeCompare(written, 'en', { sensitivity: 'base' }) === 0;
}
