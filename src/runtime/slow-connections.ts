import { getDefaultAutoSelectFamilyAttemptTimeout, setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';
import { SECOND_MS } from './clock.ts';

/** Enough for a far host, and for one lost packet, which is sent again after a second. */
const CONNECT_ATTEMPT_MS = 2 * SECOND_MS;

/**
 * Where a host has several addresses, Node abandons each but the last after 250 ms. A far host then cannot be reached
 * from a network without IPv6. The limit is set for the whole process, because pg has no option for it.
 */
export function allowSlowConnections(): void {
  setDefaultAutoSelectFamilyAttemptTimeout(Math.max(CONNECT_ATTEMPT_MS, getDefaultAutoSelectFamilyAttemptTimeout()));
}
