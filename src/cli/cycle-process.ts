import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { OVERTIME_MS } from '../desk/supervisor.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { EXIT_DONE } from './exit-codes.ts';

/** Under the ten seconds that Docker waits before it kills a container. */
const STOP_GRACE_MS = 8 * SECOND_MS;

/**
 * Runs a cycle as `skydesk run` in a process of its own. So a heavy page cannot stall the web server,
 * a stuck cycle can be killed, and whatever memory a cycle took is given back. Throws unless it ends well.
 */
export async function runCycleProcess(flags: string[], timeLimitMs: number, signal: AbortSignal): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, process.argv[1] ?? '', 'run', ...flags], {
    stdio: ['ignore', 'inherit', 'inherit'],
    timeout: timeLimitMs + OVERTIME_MS,
    killSignal: 'SIGKILL',
  });
  const stop = () => stopChild(child);
  signal.addEventListener('abort', stop);
  const [code, killedBy] = await once(child, 'exit').finally(() => signal.removeEventListener('abort', stop));
  if (code === EXIT_DONE) return;
  if (!killedBy) throw new Error(`The cycle's process exited with code ${code}. The log has its last words.`);
  const cause = child.killed ? 'It was stuck past its time limit.' : 'The usual cause is too little memory.';
  throw new Error(`The cycle's process was ended by ${killedBy}. ${cause}`);
}

/** Asks a process to stop, and ends it if it does not. */
export function stopChild(child: ChildProcess): void {
  child.kill('SIGTERM');
  setTimeout(() => child.kill('SIGKILL'), STOP_GRACE_MS).unref();
}
