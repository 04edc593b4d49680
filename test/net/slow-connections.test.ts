import { getDefaultAutoSelectFamilyAttemptTimeout, setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { ENGINES } from '../support/engines.ts';
import { temporaryStore } from '../support/store.ts';
import { testClient } from '../support/web.ts';

test.each([
  ['the HTTP client', 250, 2000, () => testClient()],
  ['PostgreSQL', 250, 2000, async () => temporaryStore(await ENGINES[1][1]())],
  ["the HTTP client, under the operator's longer limit,", 5000, 5000, () => testClient()],
])("%s turns Node's %i ms for each address into %i", async (_name, before, after, open) => {
  const usual = getDefaultAutoSelectFamilyAttemptTimeout();
  onTestFinished(() => setDefaultAutoSelectFamilyAttemptTimeout(usual));
  setDefaultAutoSelectFamilyAttemptTimeout(before);
  await open();
  expect(getDefaultAutoSelectFamilyAttemptTimeout()).toBe(after);
});
