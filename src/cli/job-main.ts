import { configure } from '../config/load.ts';
import { messageOf } from '../runtime/errors.ts';
import { doJob } from './desk-jobs.ts';
import type { JobOrder, JobReply } from './job-process.ts';
import { createLog } from './log.ts';
import { stopSignal } from './stop-signal.ts';

// The process that job-process.ts starts. It takes one order, replies, and ends.

const orphaned = new AbortController();
process.once('disconnect', () => orphaned.abort());
const signal = AbortSignal.any([stopSignal(), orphaned.signal]);

process.once('message', async ({ name, input, settings, env }: JobOrder) => {
  const configuration = configure(settings, env);
  const reply: JobReply<unknown> = await doJob(name, input, configuration, {
    log: await createLog(configuration),
    signal,
  }).then(
    (result) => ({ result }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  if (process.connected) process.send?.(reply, () => process.disconnect());
});
