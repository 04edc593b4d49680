import { HOUR_MS } from '../../runtime/clock.ts';
import type { StreamBounds } from '../../store/trim.ts';

export interface Retention {
  shareWindowHours: number;
  feedKeepHours: number;
  jetstreamMaxRows: number;
}

export function boundsAt(now: number, retention: Retention): StreamBounds {
  return {
    sharesBefore: now - Math.round(retention.shareWindowHours * HOUR_MS),
    feedPostsBefore: now - Math.round(retention.feedKeepHours * HOUR_MS),
    maxRows: retention.jetstreamMaxRows,
  };
}
