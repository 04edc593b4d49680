import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

const FIRST_DESK_PORT = 8800;
const DESK_PORTS = 1000;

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
