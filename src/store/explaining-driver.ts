import type { CompiledQuery, DatabaseConnection, Dialect, Driver } from 'kysely';
import { explainStoreFault } from './store-error.ts';

type Explain = (error: unknown, location: string) => unknown;

/** A dialect whose every failure says which store failed and what to do about it. */
export function explainingFaults(dialect: Dialect, location: string, explain: Explain = explainStoreFault): Dialect {
  return {
    createAdapter: () => dialect.createAdapter(),
    createIntrospector: (db) => dialect.createIntrospector(db),
    createQueryCompiler: () => dialect.createQueryCompiler(),
    createDriver: () => explainingDriver(dialect.createDriver(), location, explain),
  };
}

function explainingDriver(driver: Driver, location: string, explain: Explain): Driver {
  const originals = new WeakMap<DatabaseConnection, DatabaseConnection>();

  async function explained<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw explain(error, location);
    }
  }

  return {
    init: () => driver.init(),
    destroy: () => driver.destroy(),
    async acquireConnection() {
      const original = await explained(() => driver.acquireConnection());
      const connection: DatabaseConnection = {
        executeQuery: <R>(query: CompiledQuery) => explained(() => original.executeQuery<R>(withoutNul(query))),
        streamQuery: (query, chunkSize) => original.streamQuery(query, chunkSize),
      };
      originals.set(connection, original);
      return connection;
    },
    releaseConnection: (connection) => driver.releaseConnection(originals.get(connection) ?? connection),
    beginTransaction: (connection, settings) => driver.beginTransaction(connection, settings),
    commitTransaction: (connection) => driver.commitTransaction(connection),
    // On a full disk SQLite has already rolled back, and its complaint about that would hide the real fault.
    rollbackTransaction: (connection) => driver.rollbackTransaction(connection).catch(() => undefined),
  };
}

/** PostgreSQL refuses text with a NUL in it, and one can come with any feed, page or post. */
function withoutNul(query: CompiledQuery): CompiledQuery {
  const hasNul = (value: unknown): value is string => typeof value === 'string' && value.includes('\0');
  if (!query.parameters.some(hasNul)) return query;
  return {
    ...query,
    parameters: query.parameters.map((value) => (hasNul(value) ? value.replaceAll('\0', '') : value)),
  };
}
