type LogMethod = (fields: object, message: string) => void;

/** The part of pino that the stages use. The command line decides where lines go and how they look. */
export interface Log {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}

export const silentLog: Log = { debug() {}, info() {}, warn() {}, error() {} };
