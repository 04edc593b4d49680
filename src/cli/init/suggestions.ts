import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { languageTag } from '../../config/formats.ts';

const FIRST_DESK_PORT = 8800;
const DESK_PORTS = 1000;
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

/** The machine's own zone. Servers are mostly left on UTC, and then the language tells, if its country has one time. */
export function likelyTimeZone(language: string, machineZone: string): string {
  if (!/^(?:Etc\/)?(?:UTC|GMT|Unknown)$/.test(machineZone)) return machineZone;
  // Node 20 has the property, and later releases the method.
  const locale: Intl.Locale & { timeZones?: string[]; getTimeZones?(): string[] | undefined } = new Intl.Locale(
    language,
  ).maximize();
  const zones = locale.getTimeZones?.() ?? locale.timeZones ?? [];
  const times = new Set(zones.map((timeZone) => new Date(Date.UTC(2026, 0)).toLocaleString('en', { timeZone })));
  return (times.size === 1 && zones[0]) || 'UTC';
}

/**
 * A port for the desk of the bot in `folder`. Another bot on this machine may not be running just now, so a free port
 * is not enough: the search starts from a place that the folder's path decides.
 */
export async function deskPort(folder: string, host: string): Promise<number | undefined> {
  const start = createHash('sha256').update(folder).digest().readUInt32BE();
  for (let step = 0; step < DESK_PORTS; step++) {
    const port = FIRST_DESK_PORT + ((start + step) % DESK_PORTS);
    if (await isFree(port, host)) return port;
  }
  return undefined;
}

async function isFree(port: number, host: string): Promise<boolean> {
  const server = createServer();
  try {
    await once(server.listen(port, host), 'listening');
    await once(server.close(), 'close');
    return true;
  } catch {
    return false;
  }
}

function isSameName(name: string | undefined, written: string): boolean {
  return name?.localeCompare(written, 'en', { sensitivity: 'base' }) === 0;
}
