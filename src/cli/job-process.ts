import { fork } from 'node:child_process';
import { once } from 'node:events';
import pLimit from 'p-limit';
import type { Configuration } from '../config/load.ts';
import type { Jobs, RunJob } from '../desk/jobs.ts';
import { SECOND_MS } from '../runtime/clock.ts';
import { InputError } from '../runtime/errors.ts';
import { shippedPath } from '../runtime/package.ts';
import { stopChild } from './cycle-process.ts';

export interface JobOrder<Name extends keyof Jobs = keyof Jobs> extends Pick<Configuration, 'settings' | 'env'> {
  name: Name;
  input: Jobs[Name]['input'];
}

export type JobReply<Result> = { result: Result } | { error: string };

/** Each process may take as much memory as a cycle. Two let a link be read while a prompt is tried. */
const inTurn = pLimit(2);

/**
 * Does one of the desk's jobs in a process of its own, within a cycle's time limit.
 * Every failure is an InputError, so that the operator is told the cause and gets the form back.
 */
export const runJobProcess: RunJob = (name, input, { settings, env, signal }) =>
  inTurn(async () => {
    signal.throwIfAborted();
    const timeLimit = AbortSignal.timeout(Math.round(settings.cycleTimeoutSeconds * SECOND_MS));
    const child = fork(shippedPath('dist/cli/job-main.js'), {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const replies: JobReply<Jobs[typeof name]['result']>[] = [];
    child.on('message', (reply: (typeof replies)[number]) => replies.push(reply));
    child.send({ name, input, settings, env: { ...env } } satisfies JobOrder);
    const stop = () => stopChild(child);
    for (const each of [signal, timeLimit]) each.addEventListener('abort', stop);
    const [code, killedBy] = await once(child, 'close').finally(() => {
      for (const each of [signal, timeLimit]) each.removeEventListener('abort', stop);
    });

    const [reply] = replies;
    if (reply && 'result' in reply) return reply.result;
    if (timeLimit.aborted) {
      throw new InputError(`It took over ${settings.cycleTimeoutSeconds} seconds (SKYDESK_CYCLE_TIMEOUT_SECONDS).`);
    }
    const death = `Its process ended with ${killedBy ?? `code ${code}`}. The usual cause is too little memory.`;
    throw new InputError(reply?.error ?? death);
  });
