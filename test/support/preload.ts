// Vitest's set-up file for every test. A command line that a test starts loads the same files, by `PRELOAD`.
import { createRequire } from 'node:module';

// Vitest runs a set-up file anew for each test file, and `require` loads these once for each process.
const require = createRequire(import.meta.url);
require('./stay-local.cjs');
export const { atFullCost } = require('./cheap-hashes.cjs');
