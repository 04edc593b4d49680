import { createRequire } from 'node:module';

/** sharp is slow to load, so it waits for the first picture. Its CommonJS build peaks 8 MB lower than its ES one. */
export function loadSharp(): typeof import('sharp').default {
  return createRequire(import.meta.url)('sharp');
}
