import ipaddr from 'ipaddr.js';
import { MINUTE_MS } from '../../runtime/clock.ts';

const WINDOW_MS = 15 * MINUTE_MS;
const MAX_WRONG_PER_CALLER = 10;
/** A proxy's word for who is calling can be forged, so all the callers that one address speaks for share a limit. */
const MAX_WRONG_PER_ADDRESS = 100;
const MAX_REMEMBERED = 10_000;

interface Caller {
  address: string;
  /** The X-Forwarded-For header. */
  forwardedFor: string | undefined;
}

interface Attempts {
  /** How long until this caller may try a token again; 0 when it may now. */
  waitMs(caller: Caller, now: number): number;
  noteWrong(caller: Caller, now: number): void;
}

export function limitAttempts(): Attempts {
  const tallies = new Map<string, { wrong: number; until: number }>();
  return {
    waitMs(caller, now) {
      const waits = limitsOn(caller).map(({ key, max }) => {
        const tally = tallies.get(key);
        return tally && tally.wrong >= max ? tally.until - now : 0;
      });
      return Math.max(0, ...waits);
    },
    noteWrong(caller, now) {
      for (const { key } of limitsOn(caller)) {
        const earlier = tallies.get(key);
        const tally = earlier && earlier.until > now ? earlier : { wrong: 0, until: now + WINDOW_MS };
        // Set anew, so that the first key is always the one longest unused.
        tallies.delete(key);
        tallies.set(key, { ...tally, wrong: tally.wrong + 1 });
      }
      for (const key of tallies.keys()) {
        if (tallies.size <= MAX_REMEMBERED) break;
        tallies.delete(key);
      }
    },
  };
}

function limitsOn({ address, forwardedFor = '' }: Caller): { key: string; max: number }[] {
  const direct = networkOf(address);
  // The nearest proxy adds its caller last. Whatever comes before is the caller's own claim.
  const forwarded = networkOf(forwardedFor.slice(forwardedFor.lastIndexOf(',') + 1).trim());
  return [
    { key: direct, max: MAX_WRONG_PER_ADDRESS },
    { key: `${direct} for ${forwarded}`, max: MAX_WRONG_PER_CALLER },
  ];
}

/** One IPv6 subscriber holds a whole /64. */
function networkOf(text: string): string {
  if (!ipaddr.isValid(text)) return 'unknown';
  const address = ipaddr.process(text);
  return address.toByteArray().slice(0, 8).join('.');
}
