import { inject } from 'vitest';
import { temporaryFolder } from './folder.ts';
import { createDatabase } from './postgres.ts';

/** For `describe.each`: each engine's name, and a function that gives the address of an empty store on it. */
export const ENGINES = [
  ['SQLite', async () => ({ stateDir: temporaryFolder() })],
  [
    'PostgreSQL',
    async () => ({ stateDir: temporaryFolder(), databaseUrl: await createDatabase(inject('postgresUrl')) }),
  ],
];
