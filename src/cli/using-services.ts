import { withServices } from '../app/services.ts';
import type { Services } from '../cycle/services.ts';
import type { Invocation } from './invocation.ts';

/** Reads the settings, opens the store and the clients for `work`, and closes them after it. */
export async function usingServices<T>(call: Invocation, work: (services: Services) => Promise<T>): Promise<T> {
  const { log, ...configuration } = await call.configure();
  return withServices(configuration, { log }, work);
}
