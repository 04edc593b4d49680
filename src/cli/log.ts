import type { Configuration } from '../config/load.ts';
import type { Log } from '../runtime/log.ts';
import { harmless, paint } from './terminal.ts';

const LEVELS = ['debug', 'info', 'warn', 'error'] as const;
/** The fields without which a person could not act on a message. */
const DETAILS = ['feed', 'reason', 'error'];

/** Always on standard error: progress by stage for a person at a terminal, and otherwise pino's JSON lines. */
export async function createLog(configuration: Configuration): Promise<Log> {
  if (process.stderr.isTTY) return progressLog(configuration);
  const { default: pino } = await import('pino');
  const { settings, redact } = configuration;
  const log: Log = pino(
    { level: settings.logLevel, base: { bot: settings.bot }, timestamp: pino.stdTimeFunctions.isoTime },
    { write: (line) => process.stderr.write(redact(line)) },
  );
  return log;
}

export function progressLog({ settings, redact }: Configuration): Log {
  function method(level: (typeof LEVELS)[number], style: 'dim' | 'yellow' | 'red'): Log['info'] {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(settings.logLevel)) return () => undefined;
    return (fields, message) => {
      const stage = 'stage' in fields && style === 'dim' ? String(fields.stage) : level;
      const details = Object.entries(fields).filter(
        ([name, value]) => DETAILS.includes(name) && value && !message.includes(value),
      );
      const line = [message, ...details.map(([, value]) => value)].join(': ');
      process.stderr.write(`${paint(style, stage.padEnd(8), process.stderr)} ${redact(harmless(line))}\n`);
    };
  }
  return {
    debug: method('debug', 'dim'),
    info: method('info', 'dim'),
    warn: method('warn', 'yellow'),
    error: method('error', 'red'),
  };
}
