// Vitest runs a set-up file anew for each test file, and `require` loads this one once for each worker.
import { createRequire } from 'node:module';

createRequire(import.meta.url)('./stay-local.cjs');
