import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { SECOND_MS } from '../runtime/clock.ts';
import { messageOf } from '../runtime/errors.ts';
import type { Log } from '../runtime/log.ts';

/** How long a cycle may take to wind up, past its own time limit or after being asked to stop. */
const OVERTIME_MS = 60 * SECOND_MS;
/** Under the ten seconds that Docker waits before it kills a container. */
const STOP_GRACE_MS = 8 * SECOND_MS;

export interface CycleRunner {
  /** Starts a cycle and tells true, unless one is running already. */
  trigger(): boolean;
  isRunning(): boolean;
  /** Stops the running cycle, if any, and starts no more. */
  stop(): Promise<void>;
}

/**
 * Runs each cycle as `skydesk run` in a process of its own. So a heavy page cannot stall the web server,
 * a stuck cycle can be killed, and whatever memory a cycle took is given back.
 */
export function createCycleRunner({
  flags,
  timeLimitMs,
  log,
}: {
  flags: string[];
  timeLimitMs: number;
  log: Log;
}): CycleRunner {
  let running: { child: ChildProcess; ended: Promise<void> } | undefined;
  let isStopped = false;

  async function watch(child: ChildProcess): Promise<void> {
    try {
      const [, signal] = await once(child, 'exit');
      if (signal && !isStopped) log.error({ signal }, `The cycle was ended by ${signal}. The next one will carry on.`);
    } catch (error) {
      log.error({}, `The cycle could not be started. ${messageOf(error)}`);
    } finally {
      running = undefined;
    }
  }

  return {
    trigger() {
      if (running || isStopped) return false;
      const child = spawn(process.execPath, [...process.execArgv, process.argv[1] ?? '', 'run', ...flags], {
        stdio: ['ignore', 'inherit', 'inherit'],
        timeout: timeLimitMs + OVERTIME_MS,
        killSignal: 'SIGKILL',
      });
      running = { child, ended: watch(child) };
      return true;
    },
    isRunning: () => running !== undefined,
    async stop() {
      isStopped = true;
      if (!running) return;
      const { child, ended } = running;
      child.kill('SIGTERM');
      const lastResort = setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS);
      await ended;
      clearTimeout(lastResort);
    },
  };
}
