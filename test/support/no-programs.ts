// Vitest's set-up file for unit tests: one that starts another program fails, even if the product hides the attempt.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { afterAll, afterEach } from 'vitest';

const started = [];
const note = ({ process: child }) => started.push(child);

function assertNoneStarted() {
  const programs = started.splice(0).map(({ spawnfile }) => spawnfile);
  if (programs.length === 0) return;
  throw new Error(
    `A unit test started ${programs.join(' and ')}. If it has to, put the line "// @integration" at the top of its ` +
      'file. In watch mode, restart vitest afterwards.',
  );
}

subscribe('child_process', note);
afterEach(assertNoneStarted);
afterAll(() => {
  unsubscribe('child_process', note);
  assertNoneStarted();
});
