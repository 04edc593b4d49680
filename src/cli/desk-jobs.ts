import { type ServiceOptions, withServices } from '../app/services.ts';
import type { Configuration } from '../config/load.ts';
import type { Services } from '../cycle/services.ts';
import type { Jobs } from '../desk/jobs.ts';

type Workers = {
  [Name in keyof Jobs]: (services: Services, input: Jobs[Name]['input']) => Promise<Jobs[Name]['result']>;
};

const WORKERS: Workers = {
  addSource: async (services, { settingSources, written, ...choices }) =>
    (await import('../collect/own-list.ts')).addSource(settingSources, written, { ...services, ...choices }),
  previewLink: async (services, link) => (await import('../app/post-link.ts')).previewLink(services, link),
  tryPrompt: async (services, request) => (await import('./prompt-trial.ts')).tryPrompt(services, request),
};

/** Does one of the desk's jobs, in this process and with services of its own. */
export function doJob<Name extends keyof Jobs>(
  name: Name,
  input: Jobs[Name]['input'],
  configuration: Configuration,
  options: ServiceOptions,
): Promise<Jobs[Name]['result']> {
  return withServices(configuration, options, (services) => WORKERS[name](services, input));
}
